package parquet

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/paulmach/orb/encoding/wkb"
	"github.com/paulmach/orb/encoding/wkt"

	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/shape"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// Type is how a column is written. An empty cell is null in each.
type Type uint8

// The types, from the narrowest. Unknown stands for the narrowest of the next three
// that loses nothing.
const (
	Unknown Type = iota
	Whole
	Real // null if it is infinite, as for no path
	Text
	Geometry // as GeoParquet has it
	// A list is in brackets as in JSON, or else has spaces between its elements.
	WholeList
	TextList
)

// groupRows is how many rows make a row group, and so are in memory at once. It is
// about what DuckDB writes.
const groupRows = 1 << 17

// Write writes a table as Parquet. Open is called twice if the type of some column
// is Unknown. Degrees says that any Geometry is in longitude and latitude.
func Write(w io.Writer, open func() (*rows.Table, error), typeOf func(column int, name string) Type, degrees bool) error {
	types, err := findTypes(open, typeOf)
	if err != nil {
		return err
	}
	t, err := open()
	if err != nil {
		return err
	}
	defer t.Close()
	names := uniqueNames(t.Header)
	out := parquet.NewWriter(w, schemaOf(names, types), parquet.Compression(&parquet.Snappy), parquet.MaxRowsPerRowGroup(groupRows))
	if column := slices.Index(types, Geometry); column >= 0 {
		out.SetKeyValueMetadata("geo", geoMetadata(names[column], degrees))
	}
	batch := make([]parquet.Row, batchRows)
	for count := batchRows; count == batchRows; {
		for count = 0; count < batchRows && t.Next(); count++ {
			batch[count], err = appendRow(batch[count][:0], t, types)
			if err != nil {
				return err
			}
		}
		if _, err := out.WriteRows(batch[:count]); err != nil {
			return err
		}
	}
	return cmp.Or(t.Err(), out.Close())
}

func findTypes(open func() (*rows.Table, error), typeOf func(int, string) Type) ([]Type, error) {
	t, err := open()
	if err != nil {
		return nil, err
	}
	defer t.Close()
	var types []Type
	var unknown []int
	for column, name := range t.Header {
		types = append(types, typeOf(column, name))
		if types[column] == Unknown {
			unknown = append(unknown, column)
		}
	}
	for unknown != nil && t.Next() {
		for _, column := range unknown {
			types[column] = max(types[column], narrowest(t.Cell(column)))
		}
	}
	for _, column := range unknown {
		types[column] = cmp.Or(types[column], Text)
	}
	return types, t.Err()
}

// plainFraction matches a number that nobody would mean as a code, as 007 and 1e5 may be.
var plainFraction = regexp.MustCompile(`^-?(0|[1-9]\d*)\.\d+$`)

func narrowest(cell []byte) Type {
	switch _, whole := ids.Parse(cell); {
	case len(cell) == 0:
		return Unknown
	case whole:
		return Whole
	case plainFraction.Match(cell):
		return Real
	}
	return Text
}

// uniqueNames numbers the repeats of a name, as pandas does.
func uniqueNames(header []string) []string {
	names, taken := slices.Clone(header), map[string]bool{}
	for i, name := range header {
		for repeat := 1; taken[names[i]] || names[i] == ""; repeat++ {
			names[i] = name + "." + strconv.Itoa(repeat)
		}
		taken[names[i]] = true
	}
	return names
}

// inOrder is a group whose fields are not sorted by name.
type inOrder struct {
	parquet.Group
	fields []parquet.Field
}

func (g inOrder) Fields() []parquet.Field { return g.fields }

func schemaOf(names []string, types []Type) *parquet.Schema {
	nodes := map[Type]parquet.Node{
		Whole: parquet.Int(64), Real: parquet.Leaf(parquet.DoubleType), Text: parquet.String(), Geometry: parquet.Leaf(parquet.ByteArrayType),
		WholeList: parquet.List(parquet.Int(64)), TextList: parquet.List(parquet.String()),
	}
	root := inOrder{Group: parquet.Group{}}
	for i, name := range names {
		root.Group[name] = parquet.Optional(nodes[types[i]])
		root.fields = append(root.fields, parquet.Group{name: root.Group[name]}.Fields()...)
	}
	return parquet.NewSchema("table", root)
}

// geoMetadata leaves out the system for longitude and latitude, which is the default.
// It calls any other unknown, since GeoParquet takes only a full definition.
func geoMetadata(column string, degrees bool) string {
	crs := `,"crs":null`
	if degrees {
		crs = ""
	}
	return fmt.Sprintf(`{"version":"1.0.0","primary_column":%q,"columns":{%[1]q:{"encoding":"WKB","geometry_types":[]%s}}}`, column, crs)
}

func appendRow(row parquet.Row, t *rows.Table, types []Type) (parquet.Row, error) {
	for column, kind := range types {
		if kind >= WholeList {
			row = appendList(row, column, t.Cell(column), kind)
			continue
		}
		value, err := valueOf(t, column, kind)
		if err != nil {
			return nil, err
		}
		defined := 1
		if value.IsNull() {
			defined = 0
		}
		row = append(row, value.Level(0, defined, column))
	}
	return row, t.Fault()
}

// valueOf gives null for a cell that is not of the type, such as an unknown id among numbers.
func valueOf(t *rows.Table, column int, kind Type) (parquet.Value, error) {
	switch kind {
	case Whole:
		if n, ok := t.WholeID(column); ok {
			return parquet.Int64Value(n), nil
		}
	case Real:
		if x, ok := text.ParseFloat(t.Cell(column)); ok && !math.IsInf(x, 0) && !math.IsNaN(x) {
			return parquet.DoubleValue(x), nil
		}
	case Geometry:
		if cell := t.Cell(column); bytes.HasPrefix(cell, []byte("MULTIPOLYGON")) { // No graph has one, so it is no Shape.
			area, err := wkt.UnmarshalMultiPolygon(string(cell))
			return parquet.ByteArrayValue(wkb.MustMarshal(area)), err
		}
		var s shape.Shape
		if err := s.Read(t.Cell(column)); err != nil || s.Kind == shape.None {
			return parquet.Value{}, err
		}
		encoded, err := wkb.Marshal(s.Orb())
		return parquet.ByteArrayValue(encoded), err
	default:
		if cell := t.Cell(column); len(cell) > 0 {
			return parquet.ByteArrayValue(bytes.Clone(cell)), nil
		}
	}
	return parquet.Value{}, nil
}

func appendList(row parquet.Row, column int, cell []byte, kind Type) parquet.Row {
	const inList = 2 // the definition level of an element
	elements := splitList(cell)
	if len(elements) == 0 {
		return append(row, parquet.Value{}.Level(0, 0, column))
	}
	for i, element := range elements {
		value := parquet.ByteArrayValue([]byte(element))
		if kind == WholeList {
			n, _ := ids.Parse(element) // The caller knows that each is one.
			value = parquet.Int64Value(n)
		}
		row = append(row, value.Level(min(i, 1), inList, column))
	}
	return row
}

func splitList(cell []byte) []string {
	record := csv.NewReader(bytes.NewReader(cell))
	record.Comma = ' '
	if bytes.HasPrefix(cell, []byte("[")) && json.Valid(cell) {
		var texts []string
		if json.Unmarshal(cell, &texts) == nil {
			return texts
		}
		return strings.Split(strings.Trim(string(cell), "[]"), ",") // numbers
	}
	elements, _ := record.Read() // It is empty, or as package results writes it.
	return elements
}
