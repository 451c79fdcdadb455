package main

import (
	"context"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
)

func routeCommand(c *console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "route GRAPH SOURCE TARGET [MORE STOPS...]",
		Short: "Find the shortest path between two vertices, or through several stops",
		Long: `Find the shortest path through the stops, in the order given, with a row for each leg.

A stop is a vertex id, or a point written @LON,LAT or @X,Y, which is snapped to the
graph. 'A|B|C' is a set of alternatives, of which the best for the whole trip is taken.
Put -- before an id that starts with a minus.`,
		Example: `  ppsp-pipe route roads.gr 1 9 --paths
  ppsp-pipe route town.csv Home 'Bakery|Market' Office --format json
  ppsp-pipe route monaco.osm.pbf @7.4197,43.7311 @7.4282,43.7396 --format geojson
  ppsp-pipe route monaco.osm.pbf @7.4197,43.7311 @7.4282,43.7396 --steps`,
		Args:              arguments(3, -1),
		ValidArgsFunction: completeGraphOnly,
	}
	q := newQuery(c, cmd, route)
	section(cmd, outputSection, func(flags *pflag.FlagSet) {
		flags.BoolVar(&q.output.Steps, "steps", false, "give directions, with street names")
	})
	return cmd
}

// completeGraphOnly offers files for the first argument, and nothing for the ids
// that follow.
func completeGraphOnly(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	if len(args) == 0 {
		return nil, cobra.ShellCompDirectiveDefault
	}
	return nil, cobra.ShellCompDirectiveNoFileComp
}

func route(ctx context.Context, q *query, args []string) error {
	if q.output.Steps {
		if err := q.WantSteps(); err != nil {
			return err
		}
	}
	stops, err := q.stops(args)
	if err != nil {
		return err
	}
	found, err := q.Route(ctx, stops)
	if err != nil {
		return err
	}
	if err := q.checker.Trip(service.StopVertices(stops), found.Trip); err != nil {
		return err
	}
	q.writer.ExpectPoints(service.AnyPoint(stops...))
	return q.write(func() error { return q.writer.Trip(&found.Total, found.Legs) })
}

// stops reads arguments, each of which is a place or some alternatives.
func (q *query) stops(args []string) (stops [][]service.Place, err error) {
	stops = make([][]service.Place, len(args))
	for i, arg := range args {
		stops[i], err = q.Stop(arg)
		if err != nil {
			return nil, err
		}
	}
	return stops, nil
}
