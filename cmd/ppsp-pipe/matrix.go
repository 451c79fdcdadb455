package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
	"github.com/ppsp-pipe/ppsp/internal/io/results"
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
		targets, err = q.list(ctx, f.targets, "target")
		if err != nil {
			return err
		}
		listed = slices.Concat(sources, targets)
	}
	q.writer.ExpectPoints(service.AnyPoint(listed))
	good := reportBadPlaces(q, listed)
	sources, targets = q.Connect(sources, targets)
	if f.wide && service.AnyPoint(good) {
		describePoints(q, slices.DeleteFunc(slices.Concat(sources, targets), func(p service.Place) bool { return p.Err != nil }))
	}
	return f.write(ctx, q, sources, targets)
}

func (f *matrixFlags) write(ctx context.Context, q *query, sources, targets []service.Place) error {
	stopMeter := q.meter.Start("answering", "")
	defer stopMeter()
	out := q.writer.Matrix(targets, f.wide)
	q.KeepFailedCells = q.keepGoing
	var failed int64
	for band, err := range q.Matrix(ctx, sources, targets) {
		if err != nil {
			return err
		}
		failed += countFailures(q, band)
		if q.answersShow {
			stopMeter() // The rows would run over it.
		}
		err = q.write(func() error {
			if err := q.check(ctx, band, band.Len()); err != nil {
				return err
			}
			return out.Band(ctx, band.Sources, band)
		})
		if err != nil {
			return err
		}
		q.meter.Set(int64(band.Top+len(band.Sources)), int64(len(sources)))
	}
	return failures(failed, int64(len(sources))*int64(len(targets)))
}

// reportBadPlaces tells what is wrong with each bad place, and returns the others.
func reportBadPlaces(q *query, list []service.Place) (good []service.Place) {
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
func countFailures(q *query, band *service.Band) (failed int64) {
	for row := range band.Failures() {
		failed++
		if row.From.Err == nil && row.To.Err == nil {
			q.say(q.PairError(row).Error())
		}
	}
	return failed
}

// describePoints tells what a wide table has no room for.
func describePoints(q *query, list []service.Place) {
	furthest := slices.MaxFunc(list, func(a, b service.Place) int { return cmp.Compare(a.Snap, b.Snap) })
	q.say(fmt.Sprintf("the longest snap is %s, from %s to vertex %q",
		q.SnapText(furthest.Snap), cmp.Or(strings.ReplaceAll(furthest.Name, "\n", " "), "a point"), q.Graph.ID(furthest.Vertex)))
	if slices.ContainsFunc(list, func(p service.Place) bool { return p.IsPoint && p.Name == "" }) {
		q.say(`points without a name go by the ids of their vertices; to label them, call a column "name"`)
	}
}
