package loader

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
)

// ErrBadOption is wrapped by the error for an option whose value is wrong
// whatever the file holds. It is the same error as pipeline.ErrBadOption.
var ErrBadOption = layout.ErrBadOption

// Option changes how a graph is read or written. Errors and warnings name the
// option that settles them. Each one's comment gives its flag in the ppsp-pipe
// command. An empty string or a zero number leaves the default.
type Option func(*options)

type options = format.Options

// WithName names the stream given to Read or Write. The name appears in
// errors, and its extension counts as a file's would.
func WithName(name string) Option { return func(o *options) { o.Name = name } }

// WithFormat names the format, one of Formats, instead of detecting it
// (--input-format).
func WithFormat(name string) Option { return func(o *options) { o.Format = name } }

// WithDirected overrides the direction that the file gives (--directed,
// --undirected). A file that does not say is directed.
func WithDirected(directed bool) Option { return func(o *options) { o.Directed = &directed } }

// WithCoordinates reads the vertices' coordinates from the file at path
// (--coords).
func WithCoordinates(path string) Option { return func(o *options) { o.Coords = path } }

// WithMetric says what coordinates mean (--metric): "great-circle" for
// longitude and latitude, or "euclidean". By default the column names and the
// weights decide.
func WithMetric(name string) Option { return func(o *options) { o.Metric = name } }

// WithEndpoints picks the columns of an edge's two ends, each by name or by
// number from 1 (--source-column, --target-column). A source of "none" joins lines
// where their ends meet, whatever ids they have.
func WithEndpoints(source, target string) Option {
	return func(o *options) { o.Source, o.Target = source, target }
}

// WithWeight picks the column or attribute that holds the weights, by name or
// by number from 1 (--weight). In a text file, "none" gives each edge the weight
// 1. For OpenStreetMap it is "time" or "distance".
func WithWeight(column string) Option { return func(o *options) { o.Weight = column } }

// WithLength picks the column or attribute of a second quantity, which is
// summed along paths but not minimised (--length).
func WithLength(column string) Option { return func(o *options) { o.Length = column } }

// WithReverseWeight picks the column of what each edge weighs from its target to
// its source (--reverse-weight). Where it or the weight is negative, the edge does
// not run that way. By default it is pgRouting's reverse_cost, if there is one.
func WithReverseWeight(column string) Option { return func(o *options) { o.ReverseWeight = column } }

// WithDirectionColumn picks a column such as oneway, which says of each row which
// way it runs (--direction-column). It overrides WithDirected.
func WithDirectionColumn(column string) Option { return func(o *options) { o.Direction = column } }

// WithIDColumn picks the column or attribute that names the vertices, in a file of
// points or of coordinates, or in GraphML (--id-column).
func WithIDColumn(column string) Option { return func(o *options) { o.ID = column } }

// WithEdgeIDColumn picks the column or attribute of the file's own edge ids
// (--edge-id-column). The graph keeps them: see Graph.EdgeName.
func WithEdgeIDColumn(column string) Option { return func(o *options) { o.EdgeID = column } }

// WithSQL gives the query whose rows are the edges, in PostgreSQL or a GeoPackage
// (--sql). It cannot write.
func WithSQL(query string) Option { return func(o *options) { o.SQL = query } }

// WithProfile picks the ways of an OpenStreetMap file: "car", "drive", "bike",
// "foot", "all", or the path of a profile file (--profile).
func WithProfile(name string) Option { return func(o *options) { o.Profile = name } }

// WithTurns adds the turn rules in the file at path, which has rows of from,via,to and
// perhaps a cost. A turn without a cost is banned (--turns FILE).
func WithTurns(path string) Option { return func(o *options) { o.Turns = path } }

// WithoutTurns ignores the turn restrictions and barriers that the graph's own file
// holds (--turns off).
func WithoutTurns() Option { return func(o *options) { o.NoTurns = true } }

// WithKNN reads the file as points, and joins each to its k nearest (--knn).
func WithKNN(k int) Option { return func(o *options) { o.KNN = k } }

// WithPointColumns picks the columns that hold coordinates, in a file of points
// or of coordinates, each by name or by number from 1 (--point-columns).
func WithPointColumns(columns ...string) Option {
	return func(o *options) { o.PointColumns = slices.Clone(columns) }
}

// WithSkipUnweighted drops edges whose weight or end is missing, or whose cost is
// negative, with a warning, instead of failing (--skip-unweighted).
func WithSkipUnweighted() Option { return func(o *options) { o.SkipUnweighted = true } }

// WithRawIDs reads and writes CSV ids as they are (--raw-ids). By default an id
// that a spreadsheet would run as a formula is written with a leading
// apostrophe, which reading takes off; and among whole numbers, 2.0 is read as 2
// and NA as a missing id.
func WithRawIDs() Option { return func(o *options) { o.RawIDs = true } }

// WithHeader says whether a table's first row names its columns (--header,
// --no-header).
func WithHeader(present bool) Option { return func(o *options) { o.Header = &present } }

// WithDelimiter gives the ASCII character between a table's cells
// (--delimiter). A space stands for any run of spaces and tabs.
func WithDelimiter(delimiter rune) Option { return func(o *options) { o.Delimiter = delimiter } }

// WithDecimal gives a table's decimal mark, '.' or ',' (--decimal).
func WithDecimal(mark rune) Option { return func(o *options) { o.Decimal = mark } }

// WithLoadLimit sets the most bytes of memory that loading may take (--load-limit).
// The default is 400 MiB and 256 times the size of the input, but no more than the
// machine has. It keeps a small file from exhausting the memory.
func WithLoadLimit(bytes int64) Option { return func(o *options) { o.LoadLimit = bytes } }

// WithProgress has report called as reading goes on, with the bytes of the
// input read so far and its size, or 0 if that is unknown. Calls never overlap.
func WithProgress(report func(done, total int64)) Option {
	return func(o *options) { o.Progress = report }
}

// WithWarnings has warn called with each thing that the user should know, such
// as rows that were dropped. Calls never overlap.
func WithWarnings(warn func(message string)) Option { return func(o *options) { o.Warn = warn } }

func newOptions(opts []Option) (*options, error) {
	o := new(options)
	for _, opt := range opts {
		opt(o)
	}
	if o.Direction != "" {
		o.Directed = nil
	}
	var fault string
	switch {
	case o.Format != "" && formatNamed(o.Format) == nil:
		fault = fmt.Sprintf("unknown format %q; the formats are %s", o.Format, strings.Join(Formats(), ", "))
	case !slices.Contains([]string{"", geo.Euclidean.String(), geo.GreatCircle.String()}, o.Metric):
		fault = fmt.Sprintf("the metric is euclidean or great-circle, not %q", o.Metric)
	case o.LoadLimit < 0:
		fault = fmt.Sprintf("the limit for loading cannot be %d bytes", o.LoadLimit)
	case o.KNN < 0:
		fault = fmt.Sprintf("a point cannot have %d neighbours", o.KNN)
	case o.Delimiter < 0 || o.Delimiter > '~' || strings.ContainsRune("\"\r\n", o.Delimiter):
		fault = fmt.Sprintf("%q cannot be a delimiter", o.Delimiter)
	case o.Decimal != 0 && o.Decimal != '.' && o.Decimal != ',':
		fault = fmt.Sprintf("the decimal mark is '.' or ',', not %q", o.Decimal)
	default:
		return o, nil
	}
	return nil, fmt.Errorf("%w: %s", ErrBadOption, fault)
}
