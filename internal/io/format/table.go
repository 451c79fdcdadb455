package format

import (
	"math"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/source/database"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// Table returns the input as a table, from whichever source it is. Close it after use.
func (in *Input) Table(config rows.Config) (*rows.Table, error) {
	o := in.Options
	file := &rows.File{Context: in.Context, Budget: &in.Budget, Content: in.Content, Plain: in.file, Query: o.SQL, Layer: config.Layer}
	switch {
	case in.Database != "":
		in.Budget.Limit = o.LoadLimit
		return database.OpenPostgres(in.Database, file)
	case in.Source != nil:
		return in.Source.Open(file)
	}
	config.Dialect = rows.Dialect{Delimiter: byte(o.Delimiter), Decimal: byte(o.Decimal), Header: o.Header, RawIDs: o.RawIDs}
	t, err := rows.FromText(text.NewLines(in.Content), config)
	if err == nil && t.DoubtfulTitle > 0 {
		in.Warn("skipped the text above the table, from line %d, as a title", t.DoubtfulTitle)
	}
	return t, err
}

// IDColumn returns the column that the user gave for the vertices' ids, or -1.
func (in *Input) IDColumn(t *rows.Table) (int, error) {
	column, err := columns.VertexID.Given(t, in.Options.ID)
	if in.Options.SharedID {
		return column, nil
	}
	return column, err
}

// WarnOfTotals tells of a table's last row, at the given line, that may be the
// sums of the others. Line 0 means that it does not look so.
func (in *Input) WarnOfTotals(line int, readAs string) {
	if line > 0 {
		in.Warn("line %d is read as %s, but looks like a row of totals; if it is one, delete it", line, readAs)
	}
}

// MergeSpellings makes 2, 2.0 and 2e+00 one vertex, if every id is a whole number and
// ids are not to be read raw.
func (in *Input) MergeSpellings(d *build.Draft) {
	if in.Options.RawIDs {
		return
	}
	slots := d.Names.MergeSpellings()
	if slots == nil {
		return
	}
	in.Note("ids: whole numbers, however they are written")
	for i := range d.Tails {
		d.Tails[i], d.Heads[i] = slots[d.Tails[i]], slots[d.Heads[i]]
	}
	coords := d.Coords
	d.Coords = nil
	for old := 0; old*d.Dims < len(coords); old++ {
		if point := coords[old*d.Dims:][:d.Dims]; !math.IsNaN(point[0]) {
			d.SetCoords(slots[old], point...)
		}
	}
}
