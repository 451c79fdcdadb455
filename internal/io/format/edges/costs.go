package edges

import (
	"math"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/source/database"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// costs is what a row says of its edge besides the ends.
type costs struct {
	way               way
	forward, backward float64
	length            float64
}

func (e *edgeTable) readCosts(c *costs) (err error) {
	t := e.t
	c.way, c.forward = forward, 1
	if e.weight >= 0 && t.Missing(e.weight) {
		return e.skip("without a weight", "the weight is missing")
	}
	if e.cost >= 0 {
		c.way, err = e.openWays()
		if err != nil {
			return err
		}
	}
	if e.direction >= 0 {
		if err := e.readWay(c); err != nil {
			return err
		}
	}
	if e.weight >= 0 && (c.way&forward != 0 || e.cost < 0) {
		c.forward, err = e.readWeight(e.weight)
		if err != nil {
			return err
		}
	}
	c.backward = c.forward
	if e.reverseWeight >= 0 && c.way&backward != 0 {
		c.backward, err = e.readWeight(e.reverseWeight)
		if err != nil {
			return err
		}
	}
	if e.length >= 0 && !math.IsInf(min(c.forward, c.backward), 1) {
		c.length, err = e.readLength()
	}
	return err
}

// openWays reads pgRouting's costs. A negative one means that the edge does not run that way.
func (e *edgeTable) openWays() (open way, err error) {
	for i, column := range [...]int{e.cost, e.reverseCost} {
		if e.t.Missing(column) {
			continue
		}
		cost, err := e.t.Number(column, "cost")
		if err != nil {
			return 0, err
		}
		if cost >= 0 {
			open |= [...]way{forward, backward}[i]
		}
	}
	return open, nil
}

func (e *edgeTable) readWeight(column int) (float64, error) {
	w, err := e.t.Number(column, "weight")
	if err != nil || w >= 0 && w <= layout.MaxWeight {
		return w, err
	}
	err = text.CheckWeight(w, e.t.Cell(column))
	isNoEdge := w < 0 && strings.Contains(columns.Key(rows.CellAt(e.t.Header, column)), "cost") // as pgRouting writes it
	switch {
	case err == nil:
		return w, nil
	case isNoEdge && e.t.Kind == database.Postgres:
		return math.Inf(1), nil
	case isNoEdge:
		return 0, e.skipNegative(err)
	}
	return 0, e.t.Errorf("%w", err)
}

// skipNegative is skip for a cost such as -1.
func (e *edgeTable) skipNegative(fault error) error {
	if !e.in.Options.SkipUnweighted {
		return e.t.Errorf("%w; if it means no edge, WithSkipUnweighted drops such rows", fault)
	}
	return e.skip("with a negative cost", "")
}

func (e *edgeTable) readLength() (float64, error) {
	length, err := e.t.Number(e.length, "length")
	if err != nil || length >= 0 && length <= layout.MaxWeight {
		return length, err
	}
	return 0, e.t.Errorf("%w", layout.CheckWeight(length, ""))
}
