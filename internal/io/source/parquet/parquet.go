// Package parquet reads the rows of a Parquet or GeoParquet file, a page of each
// column at a time. Columns of lists, maps and structs are left out.
package parquet

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"strings"
	"unsafe"

	"github.com/parquet-go/parquet-go"

	"github.com/ppsp-pipe/ppsp/internal/io/budget"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
)

// Name is the format's.
const Name = "parquet"

// batchRows is how many values of a column are decoded at once. They stay in the cache.
const batchRows = 512

// manyRows is where a collection costs nothing beside the reading.
const manyRows = 1 << 21

// reader is the Source.
type reader struct {
	input   *rows.File
	data    io.ReaderAt
	file    *parquet.File
	width   int
	cursors []*cursor // of the columns that are wanted

	group     int   // the next row group
	groupLeft int64 // rows of the current one that are not yet in a batch
	at, batch int   // the next row of the batch, and their number
	read      int
	err       error

	checker pageChecker
	checked chan error // gives the result for the next row group, or is nil
}

// cursor is the place of one column in the current row group.
type cursor struct {
	column   int // in the table
	leaf     int // in the file
	optional bool
	convert  converter
	pages    parquet.Pages
	page     parquet.Page
	values   parquet.ValueReader // of the page
	left     int64               // values of the page that are unread
	batch    [batchRows]parquet.Value
	text     []byte // scratch
}

// Open reads the file's footer and first rows.
func Open(input *rows.File) (*rows.Table, error) {
	data, size, err := input.Random()
	if err != nil {
		return nil, err
	}
	r := &reader{input: input, data: data, checker: pageChecker{data: data, budget: input.Budget}}
	layout := rows.Layout{Kind: Name}
	if err := guarded(func() error { return r.open(size, &layout) }); err != nil {
		return nil, err
	}
	return rows.FromSource(r, layout), nil
}

// guarded turns a panic of the library, which damaged data can cause, into an error.
func guarded(read func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = damaged(fmt.Errorf("%v", cause))
		}
	}()
	return read()
}

func damaged(cause error) error {
	return fmt.Errorf("the Parquet file is damaged: %.200s", cause.Error())
}

func (r *reader) open(size int64, layout *rows.Layout) (err error) {
	if err := checkFooter(r.data, size, r.input.Budget); err != nil {
		return err
	}
	r.file, err = parquet.OpenFile(r.data, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return damaged(err)
	}
	for _, column := range r.file.Root().Columns() {
		if !column.Leaf() || column.Repeated() {
			continue
		}
		r.cursors = append(r.cursors, &cursor{column: len(layout.Header), leaf: column.Index(), optional: column.Optional(), convert: converterOf(column.Type())})
		name := column.Name()
		if strings.HasPrefix(name, "__index_level_") { // pandas' name for an index that has none
			name = ""
		}
		layout.Header = append(layout.Header, name)
		if err := r.input.Budget.Draw(int64(unsafe.Sizeof(cursor{}))); err != nil {
			return err
		}
	}
	r.width = len(layout.Header)
	if r.width == 0 {
		return errors.New("the Parquet file has no plain column")
	}
	for _, group := range r.file.RowGroups() {
		if group.NumRows() < 0 || group.NumRows() > math.MaxUint32 {
			return damaged(errors.New("a count of rows is out of range"))
		}
		layout.Rows += group.NumRows()
	}
	if layout.Rows != r.file.NumRows() {
		return damaged(errors.New("its counts of rows disagree"))
	}
	layout.System, err = systemOf(r.file)
	if err != nil || r.input.Streamed {
		return err
	}
	return r.input.Budget.Check(layout.Rows * budget.PerEdge)
}

// Only stops the decoding of other columns.
func (r *reader) Only(columns []int) {
	r.cursors = slices.DeleteFunc(r.cursors, func(c *cursor) bool {
		if slices.Contains(columns, c.column) {
			return false
		}
		c.close()
		return true
	})
}

func (r *reader) Read(row *rows.Row) bool {
	if r.at == r.batch && r.err == nil {
		r.at, r.batch = 0, 0
		r.err = cmp.Or(r.input.Context.Err(), guarded(r.nextBatch))
	}
	if r.at == r.batch || r.err != nil {
		return false
	}
	r.read++
	row.Reset(r.read, r.width)
	for _, c := range r.cursors {
		if value := &c.batch[r.at]; !value.IsNull() {
			row.Cells[c.column], row.Numbers[c.column] = c.convert(value, &c.text)
		}
	}
	r.at++
	return true
}

// nextBatch decodes some rows that lie within one page of every column, so that
// their text can stay where it is.
func (r *reader) nextBatch() error {
	for r.groupLeft == 0 {
		if r.group == len(r.file.RowGroups()) {
			return nil
		}
		if err := r.nextGroup(); err != nil {
			return err
		}
	}
	count := min(r.groupLeft, batchRows)
	for _, c := range r.cursors {
		if err := c.turnPage(); err != nil {
			return damaged(err)
		}
		count = min(count, c.left)
	}
	for _, c := range r.cursors {
		if err := c.decode(int(count)); err != nil {
			return damaged(err)
		}
	}
	r.batch = int(count)
	r.groupLeft -= count
	return nil
}

func (r *reader) nextGroup() error {
	if r.checked == nil {
		r.startCheck()
	}
	err := <-r.checked
	r.checked = nil
	if err != nil {
		return err
	}
	group := r.file.RowGroups()[r.group]
	r.groupLeft = group.NumRows()
	for _, c := range r.cursors {
		c.close()
		c.pages = group.ColumnChunks()[c.leaf].Pages()
	}
	r.group++
	if r.group < len(r.file.RowGroups()) {
		r.startCheck()
	}
	return nil
}

// startCheck checks the next row group on another goroutine, while this one is read.
func (r *reader) startCheck() {
	group, meta := r.file.RowGroups()[r.group], &r.file.Metadata().RowGroups[r.group]
	cursors := slices.Clone(r.cursors)
	checked := make(chan error, 1)
	r.checked = checked
	go func() {
		checked <- guarded(func() error {
			r.checker.rows, r.checker.held = group.NumRows(), 0
			for _, c := range cursors {
				if err := r.checker.chunk(&meta.Columns[c.leaf].MetaData, c.optional); err != nil {
					return err
				}
			}
			return nil
		})
	}()
}

// turnPage makes sure that the cursor's page has a value left.
func (c *cursor) turnPage() (err error) {
	for c.left == 0 {
		parquet.Release(c.page)
		c.page, err = c.pages.ReadPage()
		if err != nil {
			return err
		}
		c.values, c.left = c.page.Values(), c.page.NumValues()
	}
	return nil
}

func (c *cursor) decode(count int) error {
	for done := 0; done < count; {
		n, err := c.values.ReadValues(c.batch[done:count])
		if n == 0 {
			return cmp.Or(err, io.ErrNoProgress)
		}
		done += n
	}
	c.left -= int64(count)
	return nil
}

func (c *cursor) close() {
	parquet.Release(c.page)
	if c.pages != nil {
		_ = c.pages.Close() // It only gives back buffers.
	}
	c.pages, c.page = nil, nil
	c.left = 0
}

func (r *reader) Err() error { return r.err }

func (r *reader) Close() error {
	if r.checked != nil {
		<-r.checked
	}
	r.Only(nil)
	r.checker, r.checked = pageChecker{}, nil
	if r.read > manyRows {
		runtime.GC() // The library's pooled buffers outlive one collection, and would add to the peak of building.
	}
	return nil
}
