package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
	"github.com/ppsp-pipe/ppsp/internal/io/results"
)

func flowCommand(c *console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "flow GRAPH TRIPS [--demand COLUMN]",
		Short: "Add up the trips that use each edge",
		Long: `Send each trip along a shortest path, and give the number that use each direction of
each edge. TRIPS is a list of pairs as batch reads it, or - for standard input. Each row
is one trip, or as many as --demand says. Trips without a route are counted on standard error.`,
		Example: `  ppsp-pipe flow roads.gr trips.csv --demand count > loads.csv
  ppsp-pipe flow monaco.osm.pbf commutes.csv --output loads.geojson`,
		Args: arguments(2, 2),
	}
	demand := cmd.Flags().String("demand", "", "the `COLUMN` that holds each row's number of trips")
	q := newSummary(c, cmd, []string{results.CSV, results.JSON, results.GeoJSON}, func(ctx context.Context, q *query, args []string) error {
		return flow(ctx, q, args[0], *demand)
	})
	cmd.Flags().BoolVar(&q.keepGoing, "keep-going", false, "leave out a bad row and go on; exit 1 at the end")
	return cmd
}

func flow(ctx context.Context, q *query, path, demand string) error {
	in, err := q.open(ctx, path)
	if err != nil {
		return err
	}
	defer in.Close() //nolint:errcheck // It was only read.
	stopMeter := q.meter.Start("answering", "pairs")
	defer stopMeter()
	options := q.listOptions(path)
	options.Demand = demand
	options.CountsTrips = true
	var rows, failed int64
	counted := func(yield func(*service.Question, error) bool) {
		q.Pairs(in, options)(func(question *service.Question, err error) bool {
			rows++
			q.meter.Set(rows, 0)
			return yield(question, err)
		})
	}
	loads, err := q.Flow(ctx, counted, func(err error) error {
		failed++
		q.say(err.Error()) // Without --keep-going, a bad row has ended the list.
		return nil
	})
	if err != nil {
		return err
	}
	stopMeter()
	if loads.Unrouted > 0 {
		within := ""
		if q.maxCost.given {
			within = " within --max-cost"
		}
		q.say(fmt.Sprintf("%.12g of %.12g trips have no route%s", loads.Unrouted, loads.Routed+loads.Unrouted, within))
	}
	if err := q.write(func() error { return q.writer.Flows(ctx, loads.Edges) }); err != nil {
		return err
	}
	return failures(failed, rows)
}
