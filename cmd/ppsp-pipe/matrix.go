package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/ppsp-pipe/ppsp/internal/app/places"
	"github.com/ppsp-pipe/ppsp/internal/io/results"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// The most cells that are held at once. A larger matrix is solved in bands of rows.
const (
	bandCells     = 1 << 22
	bandPathCells = 1 << 15
)

type matrixFlags struct {
	sources, targets string
	wide             bool
}

func matrixCommand(c *console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "matrix GRAPH --sources FILE [--targets FILE]",
		Short: "Find the distance from each source to each target",
		Long: `Find the distance from each source to each target, or without --targets between all
the sources. A list has a vertex id in each row, or a point in columns such as lon and
lat, which a column of text names.`,
		Example: `  ppsp-pipe matrix roads.gr --sources depots.txt --targets shops.txt
  ppsp-pipe matrix monaco.osm.pbf --sources places.csv --wide`,
		Args: arguments(1, 1),
	}
	f := new(matrixFlags)
	cmd.Flags().Var((*file)(&f.sources), "sources", "the `FILE` that lists the sources")
	cmd.Flags().Var((*file)(&f.targets), "targets", "the `FILE` that lists the targets (default the sources)")
	cmd.Flags().BoolVar(&f.wide, "wide", false, "write CSV with a row for each source and a column for each target")
	cobra.CheckErr(cmd.MarkFlagRequired("sources"))
	q := newQuery(c, cmd, f.answer)
	cmd.Flags().BoolVar(&q.keepGoing, "keep-going", false, "give a bad source or target empty distances and go on; exit 1 at the end")
	cmd.PreRunE = func(*cobra.Command, []string) error {
		if f.wide && (q.output.Format != results.CSV || q.output.Paths || q.output.Lengths || q.reading.length != "") {
			return errors.New("--wide writes CSV of distances alone; leave out --format, --paths, --length and --show-length")
		}
		return nil
	}
	return cmd
}

func (f *matrixFlags) answer(ctx context.Context, q *query, _ []string) error {
	sources, err := q.list(ctx, f.sources, "source")
	if err != nil {
		return err
	}
	targets, listed := sources, sources
	if f.targets != "" {
		if targets, err = q.list(ctx, f.targets, "target"); err != nil {
			return err
		}
		listed = slices.Concat(sources, targets)
	}
	q.writer.ExpectPoints(places.AnyPoint(listed))
	if good := reportBadPlaces(q, listed); f.wide && places.AnyPoint(good) {
		describePoints(q, good)
	}
	cells := bandCells
	if q.output.NeedsPaths() {
		cells = bandPathCells
	}
	defer q.showProgress("answering", "")()
	done, failed := 0, 0
	for band := range slices.Chunk(sources, max(1, cells/len(targets))) {
		m, err := solveBand(ctx, q, band, targets, done, len(sources))
		if cell, ok := errors.AsType[*pipeline.PairError](err); ok {
			if !q.keepGoing {
				return q.pairError(m.At(cell.Index/len(targets), cell.Index%len(targets)))
			}
			failed += countFailures(q, m, band, targets)
		} else if err != nil {
			return err
		}
		err = q.write(func() error {
			if f.wide {
				return writeWide(ctx, q, m, band, targets)
			}
			return writeLong(ctx, q, m, band, targets)
		})
		if err != nil {
			return err
		}
		done += len(band)
	}
	if failed > 0 {
		return fmt.Errorf("%d of %d pairs failed", failed, len(sources)*len(targets))
	}
	return nil
}

// reportBadPlaces tells what is wrong with each bad place, and returns the others.
func reportBadPlaces(q *query, list []places.Place) (good []places.Place) {
	for _, p := range list {
		if p.Err != nil {
			q.say(p.Err.Error())
		} else {
			good = append(good, p)
		}
	}
	return good
}

// countFailures counts the pairs without an answer, and reports those that no bad
// place explains.
func countFailures(q *query, m *pipeline.Matrix, sources, targets []places.Place) (failed int) {
	for i := range sources {
		for j := range targets {
			if r := m.At(i, j); r.Err != nil {
				if failed++; sources[i].Err == nil && targets[j].Err == nil {
					q.say(q.pairError(r).Error())
				}
			}
		}
	}
	return failed
}

// cellAt returns one answer. One that failed has no distance, and has the fault
// in the user's list if there is one.
func cellAt(m *pipeline.Matrix, sources, targets []places.Place, i, j int) pipeline.Result {
	r := m.At(i, j)
	if r.Err == nil {
		return r
	}
	source, target := &sources[i], &targets[j]
	return pipeline.Result{Source: source.Vertex, Target: target.Vertex, Distance: math.NaN(), Err: cmp.Or(source.Err, target.Err, r.Err)}
}

// describePoints tells what a wide table has no room for.
func describePoints(q *query, list []places.Place) {
	furthest := slices.MaxFunc(list, func(a, b places.Place) int { return cmp.Compare(a.Snap, b.Snap) })
	q.say(fmt.Sprintf("the longest snap is %s, from %s to vertex %q", q.snapText(furthest.Snap), cmp.Or(furthest.Name, "a point"), q.graph.ID(furthest.Vertex)))
	if slices.ContainsFunc(list, func(p places.Place) bool { return p.IsPoint && p.Name == "" }) {
		q.say(`points without a name go by the ids of their vertices; to label them, call a column "name"`)
	}
}

// solveBand finds some of the rows. If they are all there is, progress is only a
// spinner, since the engine answers them together.
func solveBand(ctx context.Context, q *query, band, targets []places.Place, done, total int) (*pipeline.Matrix, error) {
	if q.answersShow { // The meter has to be gone before the rows come.
		defer q.meter.Start("answering", "")()
	}
	if len(band) < total {
		q.meter.Set(int64(done), int64(total))
	}
	return q.solver.Matrix(ctx, places.Vertices(band), places.Vertices(targets))
}

func writeLong(ctx context.Context, q *query, m *pipeline.Matrix, sources, targets []places.Place) error {
	var row results.Row
	for i, source := range sources {
		for j, target := range targets {
			row = results.Row{Result: cellAt(m, sources, targets, i, j), From: source, To: target}
			if err := q.emit(ctx, &row); err != nil {
				return err
			}
		}
	}
	return nil
}

func writeWide(ctx context.Context, q *query, m *pipeline.Matrix, sources, targets []places.Place) error {
	distances := make([]float64, len(targets))
	for i, source := range sources {
		for j := range targets {
			r := cellAt(m, sources, targets, i, j)
			if err := q.checker.Result(&r); err != nil {
				return err
			}
			distances[j] = r.Distance
		}
		if err := cmp.Or(ctx.Err(), q.writer.WideRow(source, targets, distances)); err != nil {
			return err
		}
	}
	return nil
}
