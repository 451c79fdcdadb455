package main

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
	"github.com/ppsp-pipe/ppsp/internal/io/results"
)

type nearestFlags struct {
	sources, targets string
	k                int
}

func nearestCommand(c *console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "nearest GRAPH SOURCE --targets FILE [-k N]",
		Short: "Find the targets that are closest to a source, or to each of many",
		Long: `Find the k targets that are closest to the source, nearest first; fewer if fewer can be
reached. The source is a vertex id, or a point written @LON,LAT. With --sources in its
place, each source gets its own rows, in the order of that list. A list has a vertex id
in each row, or a point in columns such as lon and lat, which a key or a name labels.`,
		Example: `  ppsp-pipe nearest roads.gr 1 --targets shops.txt -k 3
  ppsp-pipe nearest monaco.osm.pbf @7.4197,43.7311 --targets places.csv --profile foot
  ppsp-pipe nearest monaco.osm.pbf --sources homes.csv --targets stations.csv --reverse`,
		Args:              arguments(1, 2),
		ValidArgsFunction: completeGraphOnly,
	}
	f := &nearestFlags{k: 1}
	cmd.Flags().Var((*file)(&f.sources), "sources", "answer for each source in `FILE`, in place of SOURCE")
	cmd.Flags().Var((*file)(&f.targets), "targets", "the `FILE` that lists the targets")
	cmd.Flags().VarP(count{&f.k, 1, math.MaxInt32}, "count", "k", "how many targets to give")
	cobra.CheckErr(cmd.MarkFlagRequired("targets"))
	q := newQuery(c, cmd, f.answer)
	q.keep.addFlag(cmd)
	cmd.Flags().BoolVar(&q.reverse, "reverse", false, "travel from the targets towards the source")
	cmd.Flags().BoolVar(&q.keepGoing, "keep-going", false, "leave out a bad row of a list and go on; exit 1 at the end")
	cmd.PreRunE = func(_ *cobra.Command, args []string) error {
		if hasSource := len(args) == 2; hasSource == (f.sources != "") {
			return errors.New("nearest needs either a SOURCE or --sources FILE")
		}
		return nil
	}
	return cmd
}

func (f *nearestFlags) answer(ctx context.Context, q *query, args []string) error {
	sources, err := q.roots(ctx, args, f.sources)
	if err != nil {
		return err
	}
	if f.sources == "" && len(sources) > 1 {
		return wrongCallf("nearest takes one source, not the %d in %q", len(sources), args[0])
	}
	targets, err := q.list(ctx, f.targets, "target")
	if err != nil {
		return err
	}
	if err := q.expect(sources, targets); err != nil {
		return err
	}
	bad := reportBadPlaces(q, sources) + reportBadPlaces(q, targets)
	if err := writeCatchments(ctx, q, sources, targets, f.k); err != nil {
		return err
	}
	return leftOut(bad)
}

// leftOut returns the error that ends a call which kept going without some places.
func leftOut(bad int) error {
	if bad > 0 {
		return someFailed{fmt.Errorf("the lists have bad rows, %d in all, which were left out", bad)}
	}
	return nil
}

// writeCatchments writes the k nearest targets of each source, leaving out the bad places.
func writeCatchments(ctx context.Context, q *query, sources, targets []service.Place, k int) error {
	defer q.showProgress("answering", "")()
	sources, targets = q.ConnectGiven(goodPlaces(sources), goodPlaces(targets))
	out := q.writer.Matrix(targets, false)
	var done int64
	for some, err := range q.Catchments(ctx, sources, targets, k) {
		if err != nil {
			return err
		}
		err = q.write(func() error {
			if err := checkCatchments(ctx, q, some.List, targets, k); err != nil {
				return err
			}
			return out.Catchments(ctx, some)
		})
		if err != nil {
			return err
		}
		done += int64(len(some.List))
		q.meter.Set(done, int64(len(sources)))
	}
	return nil
}

func checkCatchments(ctx context.Context, q *query, list []results.Catchment, targets []service.Place, k int) error {
	if q.checker == nil {
		return nil
	}
	if k == service.AllTargets {
		k = math.MaxInt
	}
	for i := 0; i < len(list) && ctx.Err() == nil; i++ {
		if err := q.checker.Nearest(list[i].Source.Vertex, service.Vertices(targets), k, list[i].Found); err != nil {
			return err
		}
	}
	return ctx.Err()
}
