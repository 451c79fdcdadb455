// Package source picks the source of rows for a file, so that graphs, coordinates
// and lists can each be in any of them. Each source that is not delimited text has
// a package below this one, and a line in Kinds.
package source

import (
	"bytes"
	"errors"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/source/database"
	"github.com/ppsp-pipe/ppsp/internal/io/source/geojson"
	"github.com/ppsp-pipe/ppsp/internal/io/source/parquet"
	"github.com/ppsp-pipe/ppsp/internal/io/source/tntp"
)

// Kind is one source of rows.
type Kind struct {
	Name       string
	Extensions []string // in lower case, with the dot
	// Starts matches the beginning of such a file, whatever it is called.
	Starts *regexp.Regexp
	Open   func(file *rows.File) (*rows.Table, error)
}

// Kinds lists the sources that a file can hold.
var Kinds = []*Kind{
	{parquet.Name, []string{".parquet", ".geoparquet", ".pq"}, regexp.MustCompile(`^PAR1\x15`), parquet.Open},
	{database.GeoPackage, []string{".gpkg"}, regexp.MustCompile(`^SQLite format 3\x00`), database.OpenGeoPackage},
	{geojson.Name, []string{".geojson", ".geojsonl", ".geojsons"}, regexp.MustCompile(`^\x1e?\s*\{\s*"`), geojson.Open},
	{tntp.Name, []string{".tntp"}, regexp.MustCompile(`^\s*<NUMBER OF (ZONES|NODES|LINKS)>`), tntp.Open},
}

// Detect returns the Kind of a file that starts with head, or nil for other text.
// A name counts only where there is no text, since .tntp is also used for plain tables.
func Detect(name string, head []byte) *Kind {
	for _, kind := range Kinds {
		if kind.Starts.Match(head) {
			return kind
		}
	}
	for _, kind := range Kinds {
		if slices.Contains(kind.Extensions, strings.ToLower(filepath.Ext(name))) && bytes.IndexByte(head, 0) >= 0 {
			return kind
		}
	}
	return nil
}

const (
	useGIS    = "; convert it to GeoPackage, as ogr2ogr does"
	useTables = "; save the table as Parquet or CSV"
)

// unread lists binary formats that are known but not read, by their bytes at an offset.
var unread = []struct {
	offset      int
	magic, what string
}{
	{0, "\x00\x00\x27\x0a", "a shapefile" + useGIS},
	{0, "fgb\x03", "a FlatGeobuf file" + useGIS},
	{0, "ARROW1", "an Arrow or Feather file" + useTables},
	{0, "Obj\x01", "an Avro file" + useTables},
	{0, "ORC\x0a", "an ORC file" + useTables},
	{8, "DUCK\x40", "a DuckDB database" + useTables},
	{0, "\x80\x04\x95", "a Python pickle" + useTables},
	{0, "\x80\x05\x95", "a Python pickle" + useTables},
	{0, "\x93NUMPY", "a NumPy array; save it with savetxt"},
	{0, "\x89HDF\r\n", "an HDF5 file" + useTables},
	{0, "X\n\x00\x00\x00", "an R data file" + useTables},
	{0, "RDX3\n", "an R data file" + useTables},
	{0, "MATLAB 5.0 MAT", "a MATLAB file; save the matrix in Matrix Market form"},
	{0, "PARE\x15", "an encrypted Parquet file; save it without encryption"},
	{257, "ustar\x00", "a tar archive; unpack it first"},
	{257, "ustar  \x00", "a tar archive; unpack it first"},
}

// CheckReadable returns an error that names a file's format and the way out, if
// that format is known and is not read.
func CheckReadable(name string, head []byte) error {
	for _, format := range unread {
		if bytes.HasPrefix(head[min(len(head), format.offset):], []byte(format.magic)) {
			return errors.New("this is " + format.what)
		}
	}
	if strings.EqualFold(filepath.Ext(name), ".dbf") && bytes.IndexByte(head, 0) >= 0 {
		return errors.New("this is the table of a shapefile" + useGIS)
	}
	return nil
}

// Named returns the Kind with a name, or nil.
func Named(name string) *Kind {
	for _, kind := range Kinds {
		if strings.EqualFold(kind.Name, name) {
			return kind
		}
	}
	return nil
}
