// Package geojson reads the features of a GeoJSON file, or of a sequence of them,
// as rows: a column for each property, and one for the geometry.
//
// Any feature may bring a new property, and the system of coordinates may come
// last, so all features are read before the first row is given.
package geojson

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/io/budget"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/shape"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// Name is the format's.
const Name = "geojson"

// bytesPerValue is what keeping a value takes besides its text.
const bytesPerValue = 64

// mostProperties bounds the columns, since every row has a cell for each.
const mostProperties = 4096

type feature struct {
	ID         json.RawMessage
	Properties map[string]json.RawMessage
	Geometry   json.RawMessage
}

type value struct {
	column int
	json   []byte
}

// layer is the Source.
type layer struct {
	budget   *budget.Budget
	layout   rows.Layout
	columns  map[string]int
	features [][]value
	read     int
}

// Open reads all the features.
func Open(file *rows.File) (*rows.Table, error) {
	l := &layer{budget: file.Budget, columns: map[string]int{}}
	l.layout = rows.Layout{Kind: Name, Header: []string{"geometry"}, System: shape.WGS84}
	content := sequence{text.Decode(file.Budget.Keep(file.Content))}
	for decoder := json.NewDecoder(content); ; {
		start, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		if err == nil {
			err = l.readObject(decoder, start)
		}
		if err != nil {
			return nil, l.explain(err)
		}
	}
	l.layout.Rows = int64(len(l.features))
	return rows.FromSource(l, l.layout), nil
}

// sequence blanks the separator that may come before each feature of a sequence.
type sequence struct{ io.Reader }

func (s sequence) Read(p []byte) (int, error) {
	n, err := s.Reader.Read(p)
	for i, c := range p[:n] {
		if c == '\x1e' {
			p[i] = ' '
		}
	}
	return n, err
}

var errNotGeoJSON = errors.New("this is JSON but not GeoJSON, so it cannot be read; save the edges as CSV or GraphML")

func (l *layer) explain(err error) error {
	_, isSyntax := errors.AsType[*json.SyntaxError](err)
	_, isType := errors.AsType[*json.UnmarshalTypeError](err)
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("the GeoJSON is cut off after %s", text.Plural(len(l.features), "feature"))
	case isSyntax, isType:
		return fmt.Errorf("the GeoJSON is malformed after %s: %w", text.Plural(len(l.features), "feature"), err)
	}
	return err
}

// readObject reads a FeatureCollection or a Feature, whose first token was start.
func (l *layer) readObject(decoder *json.Decoder, start json.Token) error {
	if start != json.Delim('{') {
		return errNotGeoJSON
	}
	var kind string
	var own feature
	var crs struct{ Properties struct{ Name string } }
	for decoder.More() {
		key, err := decoder.Token()
		if err != nil {
			return err
		}
		switch key {
		case "features":
			err = l.readFeatures(decoder)
		case "type":
			err = decoder.Decode(&kind)
		case "crs":
			err = decoder.Decode(&crs)
		case "id":
			err = decoder.Decode(&own.ID)
		case "properties":
			err = decoder.Decode(&own.Properties)
		case "geometry":
			err = decoder.Decode(&own.Geometry)
		default:
			err = decoder.Decode(new(json.RawMessage))
		}
		if err != nil {
			return err
		}
	}
	if _, err := decoder.Token(); err != nil {
		return err
	}
	if crs.Properties.Name != "" {
		l.layout.System = shape.SystemNamed(crs.Properties.Name)
	}
	switch kind {
	case "FeatureCollection":
		return nil
	case "Feature":
		return l.add(own)
	}
	return errNotGeoJSON
}

func (l *layer) readFeatures(decoder *json.Decoder) error {
	if start, err := decoder.Token(); start != json.Delim('[') {
		return cmp.Or(err, errNotGeoJSON)
	}
	for decoder.More() {
		var f feature
		if err := decoder.Decode(&f); err != nil {
			return err
		}
		if err := l.add(f); err != nil {
			return err
		}
	}
	_, err := decoder.Token()
	return err
}

func (l *layer) add(f feature) error {
	values := make([]value, 0, len(f.Properties)+2)
	values = append(values, value{0, f.Geometry})
	if f.ID != nil && f.Properties["id"] == nil {
		values = append(values, value{l.column("id"), f.ID})
	}
	for _, name := range slices.Sorted(maps.Keys(f.Properties)) {
		values = append(values, value{l.column(name), f.Properties[name]})
	}
	if len(l.columns) > mostProperties {
		return fmt.Errorf("the features have more than the limit of %d properties", mostProperties)
	}
	l.features = append(l.features, values)
	return l.budget.Draw(bytesPerValue * int64(cap(values)))
}

func (l *layer) column(name string) int {
	if _, ok := l.columns[name]; !ok {
		l.columns[name] = len(l.layout.Header)
		l.layout.Header = append(l.layout.Header, name)
	}
	return l.columns[name]
}

// Read gives a string without its quotes, and any other value as it was written.
func (l *layer) Read(row *rows.Row) bool {
	if l.read == len(l.features) {
		return false
	}
	row.Reset(l.read+1, len(l.layout.Header))
	for _, v := range l.features[l.read] {
		switch {
		case bytes.HasPrefix(v.json, []byte(`"`)):
			var unquoted string
			row.Fault = cmp.Or(row.Fault, json.Unmarshal(text.AsUTF8(v.json), &unquoted))
			row.Cells[v.column] = []byte(unquoted)
		case string(v.json) != "null":
			row.Cells[v.column] = v.json
		}
	}
	l.features[l.read] = nil
	l.read++
	return true
}

func (l *layer) Err() error { return nil }

func (l *layer) Close() error { return nil }
