package choice

import (
	"context"
	"errors"
	"time"

	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index"
)

const (
	// cellsPerMatch is how many cells of an index's table cost as much as one match
	// from its buckets, which offer a target once for each hub on the way.
	cellsPerMatch = 16
	// sampleSide is the side of the table that tells how many cells are under the limit.
	sampleSide = 32
	// tileCells is the most cells of a table that are held at once.
	tileCells = 1 << 19
)

// closest chooses its way for each band of sources, until an index has taken over.
type closest struct {
	solver   *Solver
	targets  *solver.Ends
	k        int
	backward bool
	rowsLeft int
	searched *driver.Closest
	indexed  solver.Closest
}

// Closest prepares to find the k nearest targets of Config.Rows sources; see
// solver.CloseFinder. There must be a target.
func (s *Solver) Closest(targets *solver.Ends, k int, backward bool) solver.Closest {
	if s.config.Delegate != nil || s.config.Search.Extension.WantsSearch() || s.layout.Part.Count > 0 {
		return &tableSieve{solver: s, options: s.config.Search.Options, targets: targets, k: k, backward: backward}
	}
	return &closest{
		solver: s, targets: targets, k: k, backward: backward,
		rowsLeft: s.config.Rows, searched: s.search.Closest(targets, k, backward),
	}
}

func (c *closest) Rows(ctx context.Context, sources *solver.Ends) (rows [][]solver.Match, err error) {
	s := c.solver
	if s.config.Mode == Never {
		return c.searched.Rows(ctx, sources)
	}
	if c.indexed == nil {
		pays, err := c.indexPays(ctx, sources)
		if err != nil {
			return nil, err
		}
		if !pays {
			c.rowsLeft -= sources.Len()
			defer s.rent(time.Now(), min(sources.Len(), c.targets.Len()))
			return c.searched.Rows(ctx, sources)
		}
	}
	err = s.onIndex(ctx, func(ctx context.Context) (err error) {
		if c.indexed == nil {
			c.indexed, err = c.onIndex(ctx, sources)
		}
		if err == nil {
			rows, err = c.indexed.Rows(ctx, sources)
		}
		return err
	})
	return rows, err
}

// indexPays reports whether an index should answer the remaining sources, and builds one if so.
func (c *closest) indexPays(ctx context.Context, sources *solver.Ends) (bool, error) {
	s := c.solver
	rows := max(c.rowsLeft, sources.Len())
	trees, err := c.searched.Trees(ctx, rows)
	if err != nil {
		return false, err
	}
	searching := trees * plainSearchCost * treeCost(s.layout).Seconds()
	found, err := s.prepare(ctx, work{sources: sources, targets: c.targets, rows: rows, seconds: searching})
	if !found {
		return false, err
	}
	return s.config.Mode == Always || s.found.lookUpCost(rows+c.targets.Len()).Seconds() < searching, nil
}

// plainSearchCost is how much longer a search with a heap takes than the sharded one.
const plainSearchCost = 3

// onIndex returns the index's buckets if it has those and they pay, or else its table.
func (c *closest) onIndex(ctx context.Context, sources *solver.Ends) (solver.Closest, error) {
	s := c.solver
	sieve := &tableSieve{solver: s.index, options: s.config.Search.Options, targets: c.targets, k: c.k, backward: c.backward}
	finder, hasBuckets := s.index.(solver.CloseFinder)
	if !hasBuckets {
		return sieve, nil
	}
	if c.k > cellsPerMatch && c.k*cellsPerMatch > c.targets.Len() {
		dense, err := sieve.isDense(ctx, sources)
		if dense || err != nil {
			return sieve, err
		}
	}
	buckets, err := finder.Closest(ctx, c.targets, c.k, c.backward)
	if errors.Is(err, index.ErrTooLarge) {
		return sieve, nil
	}
	return buckets, err
}

// tableSieve is a solver.Closest that looks at every cell of a table.
type tableSieve struct {
	solver   solver.Solver
	options  solver.Options
	targets  *solver.Ends
	k        int
	backward bool
	columns  solver.Table // of the targets, unless backward
}

func (t *tableSieve) Rows(ctx context.Context, sources *solver.Ends) ([][]solver.Match, error) {
	rows, columns := sources, t.targets
	if t.backward {
		rows, columns = columns, rows
	}
	if t.backward || t.columns == nil {
		var err error
		t.columns, err = t.solver.Table(ctx, columns)
		if err != nil {
			return nil, err
		}
	}
	lists := solver.NewShortlists(sources.Len(), t.k)
	width := columns.Len()
	for top, height := 0, max(tileCells/width, 1); top < rows.Len(); top += height {
		tile := rows.Slice(top, min(top+height, rows.Len()))
		cells := solver.NewAnswers(tile.Len()*width, t.options)
		if err := t.columns.Rows(ctx, tile, cells); err != nil {
			return nil, err
		}
		t.sift(cells, top, width, lists)
	}
	return lists.Rows(), nil
}

func (t *tableSieve) sift(cells *solver.Answers, top, width int, lists solver.Shortlists) {
	for cell, distance := range cells.Distances {
		if distance >= t.options.Limit {
			continue
		}
		source, target := top+cell/width, cell%width
		if t.backward {
			source, target = target, source
		}
		m := solver.Match{Target: target, Distance: distance}
		if cells.Lengths != nil {
			m.Length = cells.Lengths[cell]
		}
		lists.Add(source, m)
	}
}

// isDense reports whether so many cells of a sample are under the limit that a table
// is the quicker way to them.
func (t *tableSieve) isDense(ctx context.Context, sources *solver.Ends) (bool, error) {
	sources, targets := work{sources: sources, targets: t.targets, rows: sources.Len()}.sample(sampleSide)
	sample := tableSieve{solver: t.solver, options: t.options, targets: targets, k: sampleSide, backward: t.backward}
	rows, err := sample.Rows(ctx, sources)
	matches := 0
	for _, row := range rows {
		matches += len(row)
	}
	return matches*cellsPerMatch > sampleSide*sampleSide, err
}
