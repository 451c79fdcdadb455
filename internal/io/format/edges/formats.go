// Package edges reads and writes lists that have a row for each edge: tables from
// any source of rows, layers of lines, and the lists of some collections.
package edges

import (
	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/source"
	"github.com/ppsp-pipe/ppsp/internal/io/source/database"
	"github.com/ppsp-pipe/ppsp/internal/io/source/geojson"
	"github.com/ppsp-pipe/ppsp/internal/io/source/parquet"
	"github.com/ppsp-pipe/ppsp/internal/io/source/tntp"
)

// The formats of this family.
var (
	CSV   = &format.Format{Name: "csv", Extensions: []string{".csv", ".tsv"}, Takes: takes, Read: readEdgeList, Write: writeCSV}
	Plain = &format.Format{
		Name: "edgelist", Extensions: []string{".el", ".wel"}, Guess: func(*format.Input) bool { return true }, Takes: takes, Read: readEdgeList,
	}
	Parquet    = ofSource(parquet.Name, readEdgeList, writeParquet)
	GeoPackage = ofSource(database.GeoPackage, readEdgeList, nil)
	GeoJSON    = ofSource(geojson.Name, readEdgeList, nil)
	TNTP       = ofSource(tntp.Name, readTNTP, nil)
	Postgres   = &format.Format{Name: database.Postgres, Takes: takes, Read: readEdgeList}

	SNAP         = &format.Format{Name: "snap", Sniff: sniffSNAP, Takes: takes, Read: readSNAP}
	Cedge        = &format.Format{Name: "cedge", Extensions: []string{".cedge"}, Takes: takes, Read: readCedge}
	Graphalytics = &format.Format{Name: "graphalytics", Extensions: []string{".e"}, Takes: takes, Read: readGraphalytics}
	NetworkX     = &format.Format{Name: "networkx", Sniff: sniffNetworkX, Read: readNetworkX}
	Neighbours   = &format.Format{Name: "adjlist", Extensions: []string{".adjlist"}, Read: format.Fixed(readNeighbours)}
)

// takes lists the options of every table of edges.
var takes = []string{"WithReverseWeight", "WithDirectionColumn", "WithEdgeIDColumn"}

// ofSource returns the format whose rows come from the source with the given name.
func ofSource(name string, read func(*format.Input, *build.Draft) error, write func(*format.Output, *layout.Graph) error) *format.Format {
	kind := source.Named(name)
	return &format.Format{
		Name: name, Extensions: kind.Extensions, Takes: takes, Write: write,
		Sniff: func(in *format.Input) bool { return in.Source == kind },
		Read: func(in *format.Input, d *build.Draft) error {
			in.Source = kind // Only the extension may have shown it.
			return read(in, d)
		},
	}
}
