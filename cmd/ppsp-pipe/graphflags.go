package main

import (
	"context"
	"math"
	"slices"
	"strings"

	_ "github.com/jackc/pgx/v5/stdlib" // for postgres:// URLs
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	_ "modernc.org/sqlite" // for GeoPackage

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/option"
	"github.com/ppsp-pipe/ppsp/loader"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// turnsOff is the value of --turns that is not a file.
const turnsOff = "off"

// graphFlags say how to read a graph. Every command that reads one has them.
type graphFlags struct {
	format, profile, coords, metric     string
	source, target, weight, length      string
	reverse, direction, edgeID, id, sql string
	pointColumns                        []string
	directed, undirected                bool
	header, noHeader                    bool
	skipUnweighted, rawIDs              bool
	delimiter, decimal                  character
	loadLimit                           byteSize
	knn, landmarks                      int
	turns                               string
	// parts allows a piece of a partitioned graph. The command sets it, not a flag.
	parts bool
	// sharedID means that --id-column may be meant for a list.
	sharedID bool
	// detached is for a process that lasts, and must not depend on the file meanwhile.
	detached bool
}

func addGraphFlags(cmd *cobra.Command) *graphFlags {
	f := new(graphFlags)
	section(cmd, graphSection, func(flags *pflag.FlagSet) {
		flags.Var(formatChoice(&f.format), "input-format", "the format, if detection is not to decide: "+strings.Join(loader.Formats(), ", "))
		flags.BoolVar(&f.directed, "directed", false, "edges run one way, whatever the file says; the default if it does not say")
		flags.BoolVar(&f.undirected, "undirected", false, "edges run both ways, whatever the file says")
		flags.StringVar(&f.weight, "weight", "", "the `COLUMN` of weights, by name or number; none for all 1; time or distance for a map")
		flags.StringVar(&f.length, "length", "", "the `COLUMN` of a second quantity, to sum along paths")
		flags.BoolVar(&f.skipUnweighted, "skip-unweighted", false, "drop rows whose weight or end is missing, and say how many")
		flags.StringVar(&f.source, "source-column", "", "the `COLUMN` where edges start")
		flags.StringVar(&f.target, "target-column", "", "the `COLUMN` where edges end")
		flags.StringVar(&f.reverse, "reverse-weight", "", "the `COLUMN` of what an edge weighs from its target to its source")
		flags.StringVar(&f.direction, "direction-column", "", "the `COLUMN`, such as oneway, that says which way each row runs")
		flags.StringVar(&f.edgeID, "edge-id-column", "", "the `COLUMN` of the file's own edge ids, for answers and lists of changes")
		flags.StringVar(&f.id, "id-column", "", "the `COLUMN` that names vertices or points, in the graph's files and in lists")
		flags.StringVar(&f.sql, "sql", "", "the `QUERY` that gives the edges, from a postgres:// URL or a GeoPackage")
		flags.BoolVar(&f.header, "header", false, "the table's first row names its columns")
		flags.BoolVar(&f.noHeader, "no-header", false, "the table's first row is data")
		flags.Var(&f.delimiter, "delimiter", "what is between the table's cells, such as ';' or tab")
		flags.Var(&f.decimal, "decimal", "the decimal mark, . or , in the graph and in lists")
		flags.BoolVar(&f.rawIDs, "raw-ids", false, "take ids as written, even NA or 2.0; in CSV, neither add nor remove the ' that keeps an id from being a formula")
		flags.Var((*file)(&f.coords), "coords", "read the vertices' coordinates from `FILE`")
		flags.StringSliceVar(&f.pointColumns, "point-columns", nil, "the `COLUMNS` that hold coordinates, such as lon,lat")
		choiceFlag(flags, &f.metric, "metric", "what coordinates mean", "euclidean", "great-circle")
		profileFlag(flags, &f.profile)
		flags.Var((*file)(&f.turns), "turns", "obey the rows of from,via,to[,cost] in `FILE`, where no cost bans the turn; off ignores a map's restrictions and barriers")
		flags.Var(&f.loadLimit, "load-limit", "the most memory for loading a file, such as 8GiB (default 400MiB and 256 times its size)")
		flags.Var(count{&f.knn, 1, math.MaxInt32}, "knn", "read points, and join each to its `K` nearest")
		flags.Var(count{&f.landmarks, 0, 64}, "landmarks", "compute N landmarks for A*; convert stores them in a snapshot")
	})
	cmd.MarkFlagsMutuallyExclusive("directed", "undirected")
	cmd.MarkFlagsMutuallyExclusive("header", "no-header")
	return f
}

// laterFormats came after --input-format was released.
var laterFormats = []string{"adjlist", "geojson", "geopackage", "parquet", "tntp"}

func formatChoice(name *string) *choice {
	first := slices.DeleteFunc(loader.Formats(), func(name string) bool { return slices.Contains(laterFormats, name) })
	return &choice{names: first, further: laterFormats, set: func(chosen string) error {
		*name = chosen
		return nil
	}}
}

func (f *graphFlags) options(c *console) []loader.Option {
	options := []loader.Option{
		loader.WithFormat(f.format), loader.WithProfile(f.profile), loader.WithKNN(f.knn),
		loader.WithCoordinates(f.coords), loader.WithMetric(f.metric), loader.WithPointColumns(f.pointColumns...),
		loader.WithEndpoints(f.source, f.target), loader.WithWeight(f.weight), loader.WithLength(f.length),
		loader.WithReverseWeight(f.reverse), loader.WithDirectionColumn(f.direction),
		loader.WithEdgeIDColumn(f.edgeID), loader.WithIDColumn(f.id), loader.WithSQL(f.sql),
		func(o *format.Options) { o.Parts, o.SharedID = f.parts, f.sharedID },
		loader.WithDelimiter(rune(f.delimiter)), loader.WithDecimal(rune(f.decimal)), loader.WithLoadLimit(int64(f.loadLimit)),
		loader.WithWarnings(func(message string) { c.warn(option.AsFlags(message)) }), loader.WithProgress(c.meter.Set),
	}
	if f.directed || f.undirected {
		options = append(options, loader.WithDirected(f.directed))
	}
	if f.header || f.noHeader {
		options = append(options, loader.WithHeader(f.header))
	}
	if f.turns == turnsOff {
		options = append(options, loader.WithoutTurns())
	} else {
		options = append(options, loader.WithTurns(f.turns))
	}
	if f.skipUnweighted {
		options = append(options, loader.WithSkipUnweighted())
	}
	if f.detached {
		options = append(options, format.WithDetached)
	}
	if f.rawIDs {
		options = append(options, loader.WithRawIDs())
	}
	return options
}

// load reads the graph at path, or from standard input for "-", and adds its
// landmarks with the resources that the options allow.
func (f *graphFlags) load(ctx context.Context, c *console, path string, resources ...pipeline.Option) (*graph.Graph, error) {
	g, err := f.read(ctx, c, path)
	if err != nil {
		return nil, err
	}
	return f.addLandmarks(ctx, c, g, resources...)
}

func (f *graphFlags) addLandmarks(ctx context.Context, c *console, g *graph.Graph, resources ...pipeline.Option) (*graph.Graph, error) {
	if f.landmarks == 0 {
		return g, nil
	}
	defer c.meter.Start("finding landmarks", "")()
	return pipeline.AddLandmarks(ctx, g, f.landmarks, resources...)
}

// read reads the graph, and has its errors and notes name flags instead of options.
func (f *graphFlags) read(ctx context.Context, c *console, path string) (*graph.Graph, error) {
	g, err := f.open(ctx, c, path)
	if err != nil {
		return nil, option.Error(err)
	}
	notes := layout.Of(g).Origin.Notes
	for i, note := range notes {
		notes[i] = option.AsFlags(note)
	}
	return g, nil
}

func (f *graphFlags) open(ctx context.Context, c *console, path string) (*graph.Graph, error) {
	defer c.meter.Start("reading the graph", "")()
	if !isStream(path) {
		return loader.Open(ctx, path, f.options(c)...)
	}
	in, err := c.open(ctx, path)
	if err != nil {
		return nil, err
	}
	defer in.Close() //nolint:errcheck // It was only read.
	return loader.Read(ctx, in, append(f.options(c), loader.WithName(inputName(path)))...)
}
