package main

import (
	"context"
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/results"
)

func isochroneCommand(c *console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "isochrone GRAPH SOURCE [MORE SOURCES...] --at LIMITS",
		Short: "Draw the area that can be reached within each limit",
		Long: `Draw the area that can be reached from the nearest source within each limit, as one
GeoJSON feature for each. Limits are in the unit of the weights: seconds, on a map. A
source is a vertex id, or a point written @LON,LAT.`,
		Example: `  ppsp-pipe isochrone monaco.osm.pbf @7.4197,43.7311 --at 60,120 > areas.geojson
  ppsp-pipe isochrone monaco.osm.pbf --sources clinics.csv --at 600 --profile foot --reverse`,
		Args:              arguments(1, -1),
		ValidArgsFunction: completeGraphOnly,
	}
	var at limits
	cmd.Flags().Var(&at, "at", "the `LIMITS` of cost, with commas between")
	cobra.CheckErr(cmd.MarkFlagRequired("at"))
	var list string
	q := newSummary(c, cmd, []string{results.GeoJSON, results.CSV}, func(ctx context.Context, q *query, args []string) error {
		return isochrone(ctx, q, args, list, at)
	})
	q.addRootFlags(cmd, &list)
	cmd.PreRunE = func(cmd *cobra.Command, args []string) error {
		if q.maxCost.given {
			return errors.New("give the limits with --at, not --max-cost")
		}
		switch _, extension, _ := format.SplitName(q.outputPath); {
		case strings.HasSuffix(extension, "parquet"): // Polygons reach Parquet as WKT.
			q.output.Format = results.CSV
		case q.output.Format == results.JSON: // by the name of --output
			q.output.Format = results.GeoJSON
		}
		return needRoots(cmd, args)
	}
	return cmd
}

func isochrone(ctx context.Context, q *query, args []string, list string, at limits) error {
	sources, err := q.roots(ctx, args, list)
	if err != nil {
		return err
	}
	areas, err := q.Isochrones(ctx, sources, at)
	if err != nil {
		return err
	}
	return q.write(func() error { return q.writer.Isochrones(ctx, areas) })
}

// limits is a flag for one or more costs.
type limits []float64

func (l *limits) String() string { return "" }
func (l *limits) Type() string   { return "LIMITS" }

func (l *limits) Set(text string) error {
	costs, ok := service.ParsePoint(text)
	if !ok {
		return errors.New("give numbers such as 600,1200")
	}
	*l = append(*l, costs...)
	return nil
}
