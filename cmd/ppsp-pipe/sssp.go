package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
)

func ssspCommand(c *console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sssp GRAPH SOURCE [MORE SOURCES...]",
		Short: "Find the distance to every vertex that can be reached",
		Long: `Find the distance to every vertex that can be reached, or with --max-cost to every
vertex within that cost, in the order of their ids. With several sources, each vertex
gets one row, from the nearest. A source is a vertex id, or a point written @LON,LAT.`,
		Example: `  ppsp-pipe sssp roads.gr 1
  ppsp-pipe sssp roads.gr --sources stations.txt
  ppsp-pipe sssp monaco.osm.pbf @7.4197,43.7311 --weight time --max-cost 120 --format geojson`,
		Args:              arguments(1, -1),
		ValidArgsFunction: completeGraphOnly,
	}
	var list string
	q := newQuery(c, cmd, func(ctx context.Context, q *query, args []string) error { return sssp(ctx, q, args, list) })
	q.dots = true
	q.addRootFlags(cmd, &list)
	q.keep.addFlag(cmd)
	cmd.PreRunE = needRoots
	return cmd
}

// addRootFlags gives cmd the flags of a question about the nearest of some sources.
func (q *query) addRootFlags(cmd *cobra.Command, list *string) {
	cmd.Flags().Var((*file)(list), "sources", "take sources from `FILE`, in place of arguments or beside them")
	cmd.Flags().BoolVar(&q.reverse, "reverse", false, "travel towards the sources, not from them")
}

func needRoots(cmd *cobra.Command, args []string) error {
	if len(args) == 1 && !cmd.Flags().Changed("sources") {
		return fmt.Errorf("%s needs a SOURCE, or --sources FILE", cmd.Name())
	}
	return nil
}

// roots returns the sources in a list, if there is one, and then those in some arguments.
func (q *query) roots(ctx context.Context, args []string, list string) (sources []service.Place, err error) {
	if list != "" {
		sources, err = q.list(ctx, list, "source")
		if err != nil {
			return nil, err
		}
	}
	stops, err := q.stops(args)
	return append(sources, slices.Concat(stops...)...), err
}

func sssp(ctx context.Context, q *query, args []string, list string) error {
	sources, err := q.roots(ctx, args, list)
	if err != nil {
		return err
	}
	if err := q.expect(sources); err != nil {
		return err
	}
	tree, err := q.Tree(ctx, sources)
	if err != nil {
		return err
	}
	return q.write(func() error {
		if err := q.checker.Tree(ctx, service.Vertices(sources), tree.To); err != nil {
			return err
		}
		for row := range tree.Rows() {
			if row.Err != nil {
				return q.PairError(row)
			}
			if err := cmp.Or(q.writer.Row(row), ctx.Err()); err != nil {
				return err
			}
		}
		return nil
	})
}
