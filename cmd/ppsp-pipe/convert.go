package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/cluster"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/results"
	"github.com/ppsp-pipe/ppsp/loader"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

func convertCommand(c *console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "convert IN OUT",
		Short: "Save a graph in another format, or as a snapshot that loads at once",
		Long: `Save a graph in the format that OUT's extension names: .ppsp (the snapshot, which keeps
everything and loads at once), .gr, .csv, .parquet, .mtx, .wsg or .sg. A further .gz, .xz
or .zst compresses it. OUT is replaced only once the new file is whole; - is standard
output, as CSV. A snapshot also gets an index, if one suits the graph.

--table writes the edges or the vertices instead, with the ids that answers use. An OUT
that ends in .geojson gets the edges by default.`,
		Example: `  ppsp-pipe convert monaco.osm.pbf monaco.ppsp --profile bike
  ppsp-pipe convert roads.gr roads.ppsp --landmarks 16
  ppsp-pipe convert roads.ppsp roads.csv.gz
  ppsp-pipe convert monaco.osm.pbf edges.csv --table edges
  ppsp-pipe convert roads.gr cut.ppsp --parts 4`,
		Args: arguments(2, 2),
	}
	var parts int
	cmd.Flags().Var(count{&parts, 1, cluster.MaxParts}, "parts", "cut the graph into N snapshots for a cluster's workers; OUT is the file for their clients")
	var table string
	choiceFlag(cmd.Flags(), &table, "table", "in place of the graph, write a table to join answers to", edgesTable, verticesTable)
	var index pipeline.IndexMode
	indexFlag(cmd.Flags(), &index, "when to store an index in a .ppsp file")
	reading := addGraphFlags(cmd)
	editing := &query{console: c, reading: reading}
	section(cmd, limitSection, editing.changes.add)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx, out := cmd.Context(), args[1]
		if _, extension, _ := format.SplitName(out); outputFormats[extension] == results.GeoJSON {
			table = cmp.Or(table, edgesTable)
		}
		var err error
		if table == "" {
			err = checkWritable(out)
		} else {
			editing.outputPath = out
			editing.output.Format, err = tableFormat(out)
		}
		if err != nil {
			return err
		}
		snapshot := strings.Contains(strings.ToLower(filepath.Base(out)), ".ppsp")
		if reading.landmarks > 0 && !snapshot {
			return wrongCallf("only a .ppsp file keeps landmarks")
		}
		if index == pipeline.IndexAlways && (!snapshot || parts > 0) {
			return wrongCallf("only a .ppsp file of a whole graph keeps an index")
		}
		if parts > 0 && (reading.landmarks > 0 || !strings.EqualFold(filepath.Ext(out), ".ppsp")) {
			return wrongCallf("--parts needs an OUT that ends in .ppsp, and keeps no --landmarks")
		}
		// A snapshot keeps all that a snapshot holds; any other format may drop something.
		if lossless := parts == 0 && strings.EqualFold(filepath.Ext(out), ".ppsp"); sameFile(out, args[0]) && !lossless || sameFile(out, reading.coords) {
			return wrongCallf("%s is being read; pick another name for OUT", out)
		}
		if at := strings.LastIndex(out, ".gr"); at >= 0 && sameFile(out[:at]+".co"+out[at+len(".gr"):], reading.coords) {
			return wrongCallf("the coordinates would be written over %s, which is being read; pick another name for OUT", reading.coords)
		}
		g, err := editing.loadChanged(ctx, args[0])
		if err != nil {
			return err
		}
		if parts > 0 && reading.turns == turnsOff {
			g = withoutRules(c, g)
		}
		if table != "" {
			return writeTable(ctx, editing, table)
		}
		if parts > 0 {
			defer c.meter.Start("writing the parts", "")()
			return cluster.WriteParts(ctx, out, g, parts)
		}
		if snapshot {
			if g, err = pipeline.AddIndex(ctx, g, pipeline.WithIndex(index), pipeline.WithProgress(c.showBuild)); err != nil {
				return err
			}
		}
		return save(ctx, c, out, g, reading.rawIDs)
	}
	return cmd
}

func sameFile(a, b string) bool {
	one, err := os.Stat(a)
	if err != nil || a == "-" {
		return false
	}
	other, err := os.Stat(b)
	return err == nil && one.Mode().IsRegular() && os.SameFile(one, other)
}

// checkWritable refuses a name that picks no format, before a long load does.
func checkWritable(path string) error {
	if path == "-" {
		return nil
	}
	var b graph.Builder
	b.AddEdge("1", "2", 1)
	g, err := b.Build()
	if err != nil {
		return err
	}
	if err := loader.Write(context.Background(), io.Discard, g, loader.WithName(path)); errors.Is(err, loader.ErrBadOption) {
		return err
	}
	return nil
}

// save writes g to the file at path, or for "-" to standard output as CSV.
func save(ctx context.Context, c *console, path string, g *graph.Graph, rawIDs bool) error {
	options := []loader.Option{loader.WithWarnings(c.warn)}
	if rawIDs {
		options = append(options, loader.WithRawIDs())
	}
	if path == "-" {
		return loader.Write(ctx, &wholeRecords{out: c.stdout}, g, append(options, loader.WithName("stdout"), loader.WithFormat("csv"))...)
	}
	defer c.meter.Start("writing the graph", "")()
	return loader.Save(ctx, path, g, options...)
}

// withoutRules drops what --turns off has left of a graph's rules, since parts obey none.
func withoutRules(c *console, g *graph.Graph) *graph.Graph {
	free := *layout.Of(g)
	if free.Rules.BindRoutes() {
		c.warn("parts also ignore delays, and take local-only roads such as private ones as short cuts")
	}
	free.Rules = nil
	return (*graph.Graph)(layout.Wrap(&free))
}
