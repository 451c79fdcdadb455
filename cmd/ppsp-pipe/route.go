package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/places"
	"github.com/ppsp-pipe/ppsp/internal/io/results"
	"github.com/ppsp-pipe/ppsp/pipeline"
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
  ppsp-pipe route monaco.osm.pbf @7.4197,43.7311 @7.4282,43.7396 --format geojson`,
		Args:              arguments(3, -1),
		ValidArgsFunction: completeGraphOnly,
	}
	newQuery(c, cmd, route)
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

func route(ctx context.Context, q *query, args []string) (err error) {
	stops, vertices := make([][]places.Place, len(args)), make([][]graph.Vertex, len(args))
	for i, arg := range args {
		if stops[i], err = q.resolver.Stop(arg); err != nil {
			return err
		}
		vertices[i] = places.Vertices(stops[i])
	}
	trip, err := findTrip(ctx, q, vertices)
	if err != nil {
		return err
	}
	if err := q.checker.Trip(vertices, trip); err != nil {
		return err
	}
	legs := make([]results.Row, len(trip.Legs))
	for i, leg := range trip.Legs {
		legs[i] = results.Row{Result: leg, From: places.ByVertex(stops[i])[leg.Source][0], To: places.ByVertex(stops[i+1])[leg.Target][0]}
	}
	q.writer.ExpectPoints(places.AnyPoint(stops...))
	return q.write(func() error { return q.writer.Trip(trip, legs) })
}

// findTrip plans a batch only for more than one pair, or if a flag asks for one.
func findTrip(ctx context.Context, q *query, stops [][]graph.Vertex) (pipeline.Trip, error) {
	if len(stops) > 2 || len(stops[0])*len(stops[1]) > 1 || q.engine.method != algorithms.AutoMethod || q.explain {
		return q.solver.Trip(ctx, stops)
	}
	r, err := q.solver.Route(ctx, stops[0][0], stops[1][0])
	return pipeline.Trip{Distance: r.Distance, Status: r.Status, Legs: []pipeline.Result{r}}, err
}
