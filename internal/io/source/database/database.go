// Package database reads the rows of a query, from PostgreSQL or a GeoPackage. It
// links no driver: the program imports the one that it needs, as database/sql has it.
package database

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// driver is a name that database/sql knows, and the package that registers it.
type driver struct{ name, path string }

func (d driver) open(address string) (*sql.DB, error) {
	if !slices.Contains(sql.Drivers(), d.name) {
		return nil, fmt.Errorf("reading this needs a database driver; add import _ %q to the program", d.path)
	}
	return sql.Open(d.name, address)
}

// result is the Source.
type result struct {
	rows *sql.Rows
	// earn, if not nil, is told of the size of each row.
	earn     func(bytes int64)
	close    func() error
	cells    []cell
	pointers []any // to the cells, for Scan
	read     int
	err      error
}

// query runs a statement in a transaction that cannot write. The result closes db.
func query(ctx context.Context, db *sql.DB, statement string) (*result, []string, error) {
	ctx, cancel := context.WithCancel(ctx)
	r := &result{close: func() error {
		cancel() // This ends the transaction, without waiting for the rows that are left.
		return db.Close()
	}}
	names, err := r.start(ctx, db, statement)
	if err != nil {
		_ = r.close() // The first error is the one to report.
		return nil, nil, err
	}
	r.cells = make([]cell, len(names))
	for i := range r.cells {
		r.pointers = append(r.pointers, &r.cells[i])
	}
	return r, names, nil
}

func (r *result) start(ctx context.Context, db *sql.DB, statement string) ([]string, error) {
	transaction, err := db.BeginTx(ctx, &sql.TxOptions{ReadOnly: true})
	if err != nil {
		return nil, err
	}
	r.rows, err = transaction.QueryContext(ctx, statement)
	if err != nil {
		return nil, fmt.Errorf("the query failed: %w", err)
	}
	return r.rows.Columns()
}

// cell takes a value of any type that a driver gives.
type cell struct {
	text   []byte
	number rows.Number
}

func (c *cell) Scan(value any) error {
	c.text, c.number = c.text[:0], rows.Number{}
	switch v := value.(type) {
	case int64:
		c.number = rows.Whole(v)
	case float64:
		c.number = rows.Real(v)
	case bool:
		c.text = strconv.AppendBool(c.text, v)
	case []byte:
		c.text = append(c.text, v...)
	case string:
		c.text = append(c.text, v...)
	case time.Time:
		c.text = v.AppendFormat(c.text, time.RFC3339Nano)
	}
	return nil
}

func (r *result) Read(row *rows.Row) bool {
	if r.err != nil || !r.rows.Next() {
		return false
	}
	r.err = r.rows.Scan(r.pointers...)
	r.read++
	row.Reset(r.read, len(r.cells))
	const bytesPerCell = 8
	size := 0
	for i, c := range r.cells {
		row.Cells[i], row.Numbers[i] = c.text, c.number
		size += bytesPerCell + len(c.text)
	}
	if r.earn != nil {
		r.earn(int64(size))
	}
	return r.err == nil
}

func (r *result) Err() error {
	if err := cmp.Or(r.err, r.rows.Err()); err != nil {
		return fmt.Errorf("the query failed after %s: %w", text.Plural(r.read, "row"), err)
	}
	return nil
}

func (r *result) Close() error { return r.close() }
