package loader

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/format/csr"
	"github.com/ppsp-pipe/ppsp/internal/io/format/edges"
	"github.com/ppsp-pipe/ppsp/internal/io/format/graphml"
	"github.com/ppsp-pipe/ppsp/internal/io/format/grid"
	"github.com/ppsp-pipe/ppsp/internal/io/format/numbered"
	"github.com/ppsp-pipe/ppsp/internal/io/format/osm"
	"github.com/ppsp-pipe/ppsp/internal/io/format/points"
	"github.com/ppsp-pipe/ppsp/internal/io/snapshot"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// formats is in the order of sniffing: the surest signs come first. A new format
// is a file in its family's package, and a line here.
var formats = []*format.Format{
	snapshot.Format,
	osm.PBF,
	osm.XML,
	graphml.Format,
	csr.GBBS,
	csr.WSG,
	csr.SG,
	points.TSPLIB,
	points.Table,
	edges.Parquet,
	edges.GeoPackage,
	edges.GeoJSON,
	edges.TNTP,
	numbered.DIMACS,
	numbered.PACE,
	numbered.MatrixMarket,
	numbered.PBBS,
	grid.MovingAI,
	numbered.KONECT,
	edges.NetworkX,
	edges.SNAP,
	numbered.METIS,
	numbered.Algs4,
	edges.Neighbours,
	edges.Cedge,
	edges.Graphalytics,
	edges.CSV,
	edges.Plain,
}

// Formats returns the names of the formats that can be read, sorted, for
// WithFormat. Of these, snapshot, csv, parquet, dimacs, mtx, wsg and sg can also be written.
func Formats() []string {
	names := make([]string, len(formats))
	for i, f := range formats {
		names[i] = f.Name
	}
	slices.Sort(names)
	return names
}

func formatWhere(match func(*format.Format) bool) *format.Format {
	if i := slices.IndexFunc(formats, match); i >= 0 {
		return formats[i]
	}
	return nil
}

func formatNamed(name string) *format.Format {
	return formatWhere(func(f *format.Format) bool { return strings.EqualFold(f.Name, name) })
}

func formatWithExtension(extension string) *format.Format {
	return formatWhere(func(f *format.Format) bool { return slices.Contains(f.Extensions, extension) })
}

// detect goes by the option, then the content, then the name.
func detect(in *format.Input) (*format.Format, error) {
	switch {
	case in.Database != "" && in.Options.KNN > 0:
		return points.Table, nil
	case in.Database != "":
		return edges.Postgres, nil
	case in.Options.Format != "":
		return formatNamed(in.Options.Format), nil
	}
	if f := formatWhere(func(f *format.Format) bool { return f.Sniff != nil && f.Sniff(in) }); f != nil {
		return f, nil
	}
	if f := formatWithExtension(in.Extension()); f != nil {
		return f, nil
	}
	if what := foreign(in); what != "" {
		return nil, errors.New("this looks like " + what)
	}
	return formatWhere(func(f *format.Format) bool { return f.Guess != nil && f.Guess(in) }), nil
}

// foreignStarts holds the first words of text that is not an edge list, although
// it might pass for one.
var foreignStarts = regexp.MustCompile(`(?i)^\s*(?:(\{\s*"|\[\s*[\[{])|(<[?!]|<html|<gexf)|(\*vertices\s)|` +
	`((?:creator\s.*\s+)?graph\s*\[)|((?:strict\s+)?(?:di)?graph\b[^\n]*\{)|(version https://git-lfs))`)

// foreign says what a file is, if it is known not to be a graph that can be read.
func foreign(in *format.Input) string {
	const unread = ", which cannot be read; save the edges as CSV or GraphML"
	switch extension := in.Extension(); {
	case extension == ".p2p", extension == ".ss":
		return "a DIMACS list of queries; the graph is the .gr file"
	case extension == ".kml", extension == ".gpx", extension == ".gml" && text.RootName(in.Text) != "":
		return "a layer for a map, in a format that is not read; convert it to GeoPackage, as ogr2ogr does"
	case extension == ".co", extension == ".cnode", in.Problem() == "aux":
		return "a file of coordinates; name the graph's own file, and give this one to WithCoordinates"
	case extension == ".v":
		return "the vertices of a Graphalytics graph; name its .e file"
	case extension == ".lgl":
		return "an LGL file" + unread
	case extension == ".scen":
		return "a Moving AI scenario, which is a list of pairs; the graph is the .map file"
	}
	names := []string{"JSON" + unread, "XML or HTML" + unread, "a Pajek file" + unread, "GML" + unread, "a Graphviz file" + unread,
		"a Git LFS pointer; fetch the file that it stands for"}
	for i, match := range foreignStarts.FindSubmatch(in.Text) {
		if i > 0 && match != nil {
			return names[i-1]
		}
	}
	return ""
}
