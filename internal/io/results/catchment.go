package results

import (
	"context"

	"github.com/ppsp-pipe/ppsp/pipeline"
)

// Catchment is the answers between one source and some of a list of targets.
type Catchment struct {
	Source *Place
	Found  []pipeline.Result
	// Targets holds the number in the list of each answer's target.
	Targets []int
}

// Catchments is those of some consecutive sources.
type Catchments struct {
	List []Catchment
	// Rows is the number of answers in all.
	Rows int
	// Reverse means that travel leads from the targets to the sources.
	Reverse bool
	// Row fills in a catchment's answer i.
	Row func(c *Catchment, i int, row *Row)
}

// Catchments writes a row for each answer, as Band does.
func (m *MatrixWriter) Catchments(ctx context.Context, some *Catchments) error {
	if m.Paths || m.Format == GeoJSON {
		rows := make(Slice, 0, some.Rows)
		for i := range some.List {
			for j := range some.List[i].Found {
				rows = append(rows, Row{})
				some.Row(&some.List[i], j, &rows[len(rows)-1])
			}
		}
		return m.Rows(ctx, rows, len(rows))
	}
	ownKeys, otherKeys := sourceKeys, targetKeys
	if some.Reverse {
		ownKeys, otherKeys = otherKeys, ownKeys
	}
	if !m.started {
		if err := m.start(otherKeys); err != nil {
			return err
		}
	}
	sourcesInPiece := max(pieceRows*len(some.List)/max(some.Rows, pieceRows), 1)
	return m.inPieces(ctx, len(some.List), sourcesInPiece, func(e *encoder, dst []byte, start, end int) []byte {
		for _, c := range some.List[start:end] {
			e.encodeEnd(&e.from, ownKeys, c.Source)
			for i, target := range c.Targets {
				from, to := &e.from, &m.ends[target]
				if some.Reverse {
					from, to = to, from
				}
				dst = e.appendReached(dst, from, to, c.Found[i].Distance, c.Found[i].Length)
			}
		}
		return dst
	})
}
