package hierarchy

import (
	"context"

	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// leastTableBytes is what a table may hold for its targets beside a small index.
// Beside a larger one it may hold as much as the weights of that take.
const leastTableBytes = 256 << 20

func (m *metric[W]) tableRoom() int64 { return max(leastTableBytes, m.bytes()) }

// table is a solver.Table. It cannot know how many rows will come, so at each call
// it takes the method that would have been cheapest for all the rows so far.
type table[W lane] struct {
	*query[W]
	targets *solver.Ends
	// rows and seeds count the sources so far.
	rows, seeds float64

	blocks       []block[W] // the labels of the targets
	targetFields []field    // by target
	sourceFields []field    // by member of the team
}

// method is a way to fill the rows of a table.
type method int

const (
	byLabels       method = iota // many by many
	bySourceSweeps               // few sources, or too many targets to label
	byTargetSweeps               // few targets
)

// Table implements solver.Solver.
func (q *query[W]) Table(ctx context.Context, targets *solver.Ends) (solver.Table, error) {
	return newTable(q, targets), ctx.Err()
}

func newTable[W lane](q *query[W], targets *solver.Ends) *table[W] {
	return &table[W]{query: q, targets: targets}
}

// Rows implements solver.Table.
func (t *table[W]) Rows(ctx context.Context, sources *solver.Ends, out *solver.Answers) error {
	width := t.targets.Len()
	if t.options.Paths { // A path takes far longer than the labels that a table would save.
		return t.eachPair(ctx, sources.Len()*width, nil, func(w *workspace[W], _, i int) error {
			return t.answer(ctx, w, sources.At(i/width), t.targets.At(i%width), out, i)
		})
	}
	t.rows += float64(sources.Len())
	t.seeds += float64(sources.Seeds())
	return t.rowsBy(ctx, t.cheapest(), sources, out)
}

func (t *table[W]) rowsBy(ctx context.Context, m method, sources *solver.Ends, out *solver.Answers) error {
	switch m {
	case bySourceSweeps:
		return t.sweepSources(ctx, sources, out)
	case byTargetSweeps:
		return t.sweepTargets(ctx, sources, out)
	}
	return t.joinLabels(ctx, sources, out)
}

func (t *table[W]) cheapest() method {
	const lookUpNanos = 8 // of a vertex in a field
	const fieldEntryBytes = 16
	columns, columnSeeds := float64(t.targets.Len()), float64(t.targets.Seeds())
	room := float64(t.tableRoom())

	best, least := bySourceSweeps, t.rows*(t.sweepCost()+lookUpNanos*columnSeeds)
	cost := (t.seeds+columnSeeds)*t.labelCost() + t.seeds*columnSeeds*t.cellCost()
	if cost < least && columnSeeds*float64(t.Height)*float64(t.numbers.entryBytes()) <= room {
		best, least = byLabels, cost
	}
	cost = columns * (t.sweepCost() + lookUpNanos*t.seeds)
	if cost < least && columns*float64(t.Vertices())*fieldEntryBytes <= room {
		best = byTargetSweeps
	}
	return best
}

func (t *table[W]) sweepSources(ctx context.Context, sources *solver.Ends, out *solver.Answers) error {
	if t.sourceFields == nil {
		t.sourceFields = make([]field, t.team.Size())
	}
	// With fewer rows than workers, the workers share each sweep instead.
	acrossRows, withinRow := t.team, pool.Team{}
	if sources.Len() < t.team.Size() {
		acrossRows, withinRow = withinRow, acrossRows
	}
	width := t.targets.Len()
	return acrossRows.Each(ctx, sources.Len(), func(member, i int) error {
		f := &t.sourceFields[member]
		if err := t.sweep(ctx, sources.At(i), false, withinRow, f); err != nil {
			return err
		}
		for j := range width {
			best, _ := t.best(f, t.targets.At(j))
			best.write(out, i*width+j)
		}
		return nil
	})
}

func (t *table[W]) sweepTargets(ctx context.Context, sources *solver.Ends, out *solver.Answers) error {
	width := t.targets.Len()
	if t.targetFields == nil {
		fields := make([]field, width)
		err := t.team.Each(ctx, width, func(_, j int) error {
			return t.sweep(ctx, t.targets.At(j), true, pool.Team{}, &fields[j])
		})
		if err != nil {
			return err
		}
		t.targetFields, t.blocks = fields, nil
	}
	return t.eachEnd(ctx, sources.Len(), func(_ *workspace[W], _, i int) error {
		for j := range width {
			best, _ := t.best(&t.targetFields[j], sources.At(i))
			best.write(out, i*width+j)
		}
		return nil
	})
}
