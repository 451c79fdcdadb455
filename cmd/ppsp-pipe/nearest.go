package main

import (
	"context"
	"math"

	"github.com/spf13/cobra"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
	"github.com/ppsp-pipe/ppsp/internal/io/results"
)

func nearestCommand(c *console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "nearest GRAPH SOURCE --targets FILE [-k N]",
		Short: "Find the targets that are closest to a source",
		Long: `Find the k targets that are closest to the source, nearest first; fewer if fewer can be
reached. The source is a vertex id, or a point written @LON,LAT. The list has a vertex id
in each row, or a point in columns such as lon and lat, which a column of text names.`,
		Example: `  ppsp-pipe nearest roads.gr 1 --targets shops.txt -k 3
  ppsp-pipe nearest monaco.osm.pbf @7.4197,43.7311 --targets places.csv --profile foot`,
		Args:              arguments(2, 2),
		ValidArgsFunction: completeGraphOnly,
	}
	k := 1
	list := new(string)
	cmd.Flags().Var((*file)(list), "targets", "the `FILE` that lists the targets")
	cmd.Flags().VarP(count{&k, 1, math.MaxInt32}, "count", "k", "how many targets to give")
	cobra.CheckErr(cmd.MarkFlagRequired("targets"))
	newQuery(c, cmd, func(ctx context.Context, q *query, args []string) error { return nearest(ctx, q, args[0], *list, k) })
	return cmd
}

func nearest(ctx context.Context, q *query, arg, list string, k int) error {
	source, err := q.Stop(arg)
	if err != nil {
		return err
	}
	if len(source) > 1 {
		return wrongCallf("nearest takes one source, not the %d in %q", len(source), arg)
	}
	targets, err := q.list(ctx, list, "target")
	if err != nil {
		return err
	}
	source, targets = q.Connect(source, targets)
	found, err := q.Nearest(ctx, source[0], targets, k)
	if err != nil {
		return err
	}
	q.writer.ExpectPoints(service.AnyPoint(source, targets))
	return q.write(func() error {
		if err := q.checker.Nearest(source[0].Vertex, service.Vertices(targets), k, service.Results(found)); err != nil {
			return err
		}
		rows := service.RowPerPlace(found, targets)
		return q.writer.Rows(ctx, results.Slice(rows), min(k, len(rows)))
	})
}
