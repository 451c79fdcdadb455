package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/results"
)

type matrixFlags struct {
	sources, targets, lengthsTo string
	wide, reachableOnly         bool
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
	cmd.Flags().Var((*file)(&f.lengthsTo), "lengths-to", "with --wide, write the second quantity to `FILE` as a second table")
	cmd.Flags().BoolVar(&f.reachableOnly, "reachable-only", false, "leave out the pairs that have no distance, as beyond --max-cost")
	cobra.CheckErr(cmd.MarkFlagRequired("sources"))
	q := newQuery(c, cmd, f.answer)
	cmd.Flags().BoolVar(&q.keepGoing, "keep-going", false, "give a bad source or target empty distances and go on; exit 1 at the end")
	q.keep.addFlag(cmd)
	cmd.PreRunE = func(_ *cobra.Command, args []string) error { return f.check(q, args[0]) }
	return cmd
}

func (f *matrixFlags) check(q *query, graph string) error {
	hasLengths := q.output.Lengths || q.reading.length != ""
	isTaken := func(path string) bool {
		return filepath.Clean(path) == filepath.Clean(f.lengthsTo) || sameFile(path, f.lengthsTo)
	}
	_, extension, _ := format.SplitName(f.lengthsTo)
	switch {
	case f.wide && (q.output.Format != results.CSV || q.output.Paths || hasLengths && f.lengthsTo == ""):
		return errors.New("--wide writes CSV of distances alone; leave out --format, --paths, --length and --show-length, or give --lengths-to for the lengths")
	case f.wide && f.reachableOnly:
		return errors.New("--wide has a cell for every pair; leave out --reachable-only")
	case f.wide && len(q.keep.names) > 0:
		return errors.New("--wide has no room for --keep; pick the column that labels the rows with --id-column")
	case f.lengthsTo == "":
	case !f.wide:
		return errors.New("--lengths-to needs --wide; without that, --show-length adds a column")
	case slices.ContainsFunc([]string{"-", graph, f.sources, f.targets, q.reading.coords, q.outputPath}, isTaken):
		return fmt.Errorf("%s is in use; pick another name for --lengths-to", f.lengthsTo)
	case cmp.Or(outputFormats[extension], results.CSV) != results.CSV:
		return errors.New("--lengths-to writes CSV or Parquet")
	default:
		q.output.Lengths = true
	}
	return nil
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
	if f.targets == "" {
		q.keep.useForBoth("source")
	}
	if err := q.expect(listed); err != nil {
		return err
	}
	bad := reportBadPlaces(q, listed)
	if f.reachableOnly {
		return cmp.Or(writeCatchments(ctx, q, sources, targets, service.AllTargets), leftOut(bad))
	}
	sources, targets = q.Connect(sources, targets)
	if f.wide && service.AnyPoint(goodPlaces(listed)) {
		describePoints(q, goodPlaces(slices.Concat(sources, targets)))
	}
	if f.lengthsTo == "" {
		return f.write(ctx, q, sources, targets, nil)
	}
	second := &query{console: new(console), Query: q.Query, outputPath: f.lengthsTo, output: q.output}
	return second.toOutput(ctx, true, func() error {
		second.output.RawIDs = q.reading.rawIDs || second.rawOutput
		return writeWhole(second, func(w *results.Writer) error { return f.write(ctx, q, sources, targets, w.Matrix(targets, true)) })
	})
}

// lengthsOf is a band with its lengths in place of its distances.
type lengthsOf struct{ *service.Band }

// Distances implements results.Band.
func (b lengthsOf) Distances(source int) []float64 { return b.AppendLengths(nil, source) }

// write writes the matrix, and its lengths too if it has a writer for them.
func (f *matrixFlags) write(ctx context.Context, q *query, sources, targets []service.Place, lengths *results.MatrixWriter) error {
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
			if lengths != nil {
				return cmp.Or(out.Band(ctx, band.Sources, band), lengths.Band(ctx, band.Sources, lengthsOf{band}))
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

// reportBadPlaces tells what is wrong with each bad place, and counts them.
func reportBadPlaces(q *query, list []service.Place) (bad int) {
	for _, p := range list {
		if p.Err != nil {
			q.say(p.Err.Error())
			bad++
		}
	}
	return bad
}

func goodPlaces(list []service.Place) []service.Place {
	return slices.DeleteFunc(slices.Clone(list), func(p service.Place) bool { return p.Err != nil })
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
