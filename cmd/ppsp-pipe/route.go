package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
)

// mostNamed is how many stops a warning names.
const mostNamed = 20

type routeFlags struct {
	stops               string
	optimize, roundTrip bool
	k, alternatives     int
}

func routeCommand(c *console) *cobra.Command {
	f := &routeFlags{k: 1}
	cmd := &cobra.Command{
		Use:   "route GRAPH SOURCE TARGET [MORE STOPS...]",
		Short: "Find the shortest path between two vertices, or through several stops",
		Long: `Find the shortest path through the stops, in the order given, with a row for each leg.
--optimize finds the order. -k and --alternatives give several routes, a row each.

A stop is a vertex id, or a point written @LON,LAT or @X,Y, which is snapped to the
graph. 'A|B|C' may be any of those places, whichever makes the whole trip shortest.
Put -- before an id that starts with a minus.`,
		Example: `  ppsp-pipe route roads.gr 1 9 --paths
  ppsp-pipe route town.csv Home 'Bakery|Market' Office --format json
  ppsp-pipe route monaco.osm.pbf @7.4197,43.7311 @7.4282,43.7396 --format geojson
  ppsp-pipe route monaco.osm.pbf @7.4197,43.7311 @7.4282,43.7396 --steps
  ppsp-pipe route monaco.osm.pbf --stops deliveries.csv --optimize --round-trip
  ppsp-pipe route roads.gr 1 9 -k 5 --paths`,
		Args:              f.checkArguments,
		ValidArgsFunction: completeGraphOnly,
	}
	cmd.Flags().Var((*file)(&f.stops), "stops", "the `FILE` that lists the stops, in place of the arguments")
	cmd.Flags().BoolVar(&f.optimize, "optimize", false, "reorder the stops between the first and the last")
	cmd.Flags().BoolVar(&f.roundTrip, "round-trip", false, "end at the first stop, so that --optimize may move the last")
	cmd.Flags().VarP(count{&f.k, 1, math.MaxInt32}, "count", "k", "give the N shortest paths that have no loop")
	cmd.Flags().Var(count{&f.alternatives, 0, math.MaxInt32}, "alternatives", "add up to N routes that a driver would call different")
	q := newQuery(c, cmd, f.answer)
	q.keep.addFlag(cmd)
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

func (f *routeFlags) wantsSeveral() bool { return f.k > 1 || f.alternatives > 0 }

func (f *routeFlags) checkArguments(cmd *cobra.Command, args []string) error {
	switch {
	case cmd.Flags().Changed("keep") && cmd.Flags().Changed("steps"):
		return errors.New("--steps has no room for the columns of --keep; leave one out")
	case cmd.Flags().Changed("count") && f.alternatives > 0:
		return errors.New("give -k or --alternatives, not both")
	case f.wantsSeveral() && (f.optimize || f.roundTrip):
		return errors.New("-k and --alternatives do not go with --optimize or --round-trip")
	case f.wantsSeveral() && len(args) > 3:
		return errTwoPlaces
	case f.stops != "" && len(args) > 1:
		return fmt.Errorf("unexpected argument %q: the stops are those of --stops", args[1])
	case f.stops != "":
		return arguments(1, 1)(cmd, args)
	}
	return arguments(3, -1)(cmd, args)
}

var errTwoPlaces = errors.New("-k and --alternatives need one source and one target, with no stop between")

func (f *routeFlags) answer(ctx context.Context, q *query, args []string) error {
	if q.output.Steps {
		if err := q.WantSteps(); err != nil {
			return err
		}
	}
	stops, err := f.readStops(ctx, q, args)
	if err != nil {
		return err
	}
	if err := q.expect(stops...); err != nil {
		return err
	}
	if f.wantsSeveral() {
		return f.severalRoutes(ctx, q, stops)
	}
	given := len(stops)
	if f.roundTrip {
		stops, err = service.RoundTrip(stops)
		if err != nil {
			return wrongCall{err}
		}
	}
	if f.optimize {
		return optimize(ctx, q, stops, given)
	}
	found, err := q.Route(ctx, stops)
	if err != nil {
		return err
	}
	if err := q.checker.Trip(service.StopVertices(stops), found.Trip); err != nil {
		return err
	}
	return q.write(func() error { return q.writer.Trip(&found.Total, found.Legs) })
}

func (f *routeFlags) readStops(ctx context.Context, q *query, args []string) ([][]service.Place, error) {
	if f.stops == "" {
		return q.stops(args)
	}
	list, err := q.list(ctx, f.stops, "source")
	q.keep.useForBoth("source")
	if err == nil && len(list) < 2 {
		return nil, fmt.Errorf("%s: the list holds one stop, and a route needs at least two", inputName(f.stops))
	}
	return service.Stops(list), err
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

func (f *routeFlags) severalRoutes(ctx context.Context, q *query, stops [][]service.Place) error {
	ends := slices.Concat(stops...)
	if len(ends) != 2 {
		return wrongCall{errTwoPlaces}
	}
	ask, count := q.ShortestPaths, f.k
	if f.alternatives > 0 {
		ask, count = q.Alternatives, f.alternatives
	}
	routes, err := ask(ctx, ends[0], ends[1], count)
	if err != nil {
		return err
	}
	if err := q.checker.Routes(service.Results(routes)); err != nil {
		return err
	}
	return q.write(func() error { return q.writer.Each(routes) })
}

// optimize answers for stops of which the user gave so many. Any other ends a round trip.
func optimize(ctx context.Context, q *query, stops [][]service.Place, given int) error {
	tour, err := q.Tour(ctx, stops)
	if err != nil {
		return err
	}
	if err := q.checker.Trip(service.StopVertices(tour.Stops), tour.Trip); err != nil {
		return err
	}
	switch {
	case len(tour.CutOff) > 0:
		q.warn("no order was found that joins all the stops; cut off: " + q.nameStops(stops[:given], tour.CutOff))
	case !tour.Exact:
		q.say("the order is not exact: there are too many stops to weigh every order, so a local search found it")
	}
	return q.write(func() error { return q.writer.Tour(&tour.Total, tour.Legs, tour.Order[:given], tour.Exact) })
}

func (q *query) nameStops(stops [][]service.Place, numbers []int) string {
	var names []string
	for _, number := range numbers[:min(len(numbers), mostNamed)] {
		number %= len(stops)
		first := stops[number][0]
		names = append(names, fmt.Sprintf("%q (stop %d)", cmp.Or(first.Name, q.Graph.ID(first.Vertex)), number+1))
	}
	if len(numbers) > mostNamed {
		names = append(names, fmt.Sprintf("and %d more", len(numbers)-mostNamed))
	}
	return strings.Join(names, ", ")
}
