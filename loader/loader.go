// Package loader reads graphs from files and writes them back.
//
// The format, compression and text dialect are detected. Where a file could be
// read in two ways, the error names the option that settles it; the choices
// that were made are in the Notes of the graph's Info. Those that the user
// should check also go to WithWarnings. Memory follows what a file holds, never
// what its header claims.
//
// All functions are safe for concurrent use.
package loader

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/source/database"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// ParseError says where and why a file could not be read.
type ParseError struct {
	File string
	Line int // from 1; 0 if the fault is not at one line
	Err  error
}

func (e *ParseError) Error() string { return (*text.Error)(e).Error() }

// Unwrap returns the cause.
func (e *ParseError) Unwrap() error { return e.Err }

// Open reads the graph in the file at path, together with the file of its
// coordinates or vertices if the format keeps one beside it. A fault in a
// file's content is a *ParseError.
//
// A path that starts with postgres:// is a database, and WithSQL gives its query.
// This package links no database driver, so the program imports the one it needs:
//
//	import _ "github.com/jackc/pgx/v5/stdlib" // for PostgreSQL
//	import _ "modernc.org/sqlite"             // for GeoPackage
//
// A snapshot is mapped into memory for as long as the graph is reachable. Until
// then, replace the file only with Save or a rename, never by writing into it.
func Open(ctx context.Context, path string, opts ...Option) (*graph.Graph, error) {
	o, err := newOptions(opts)
	if err != nil {
		return nil, err
	}
	if database.IsURL(path) {
		in := &format.Input{Context: ctx, Options: o, Name: database.Postgres, Database: path}
		g, err := readGraph(in)
		return g, public(in.Place(err))
	}
	var g *graph.Graph
	err = format.WithFile(ctx, path, o, func(in *format.Input) (err error) {
		g, err = readGraph(in)
		return err
	})
	return g, public(err)
}

// Read is Open for a stream. It looks for no other file unless an option names
// one.
func Read(ctx context.Context, r io.Reader, opts ...Option) (*graph.Graph, error) {
	o, err := newOptions(opts)
	if err != nil {
		return nil, err
	}
	in := &format.Input{Context: ctx, Options: o, Name: cmp.Or(o.Name, "input")}
	if err := in.Start(r); err != nil {
		return nil, public(in.Place(err))
	}
	g, err := readGraph(in)
	return g, public(in.Place(err))
}

// public turns a fault in a file into a *ParseError.
func public(err error) error {
	if fault, ok := errors.AsType[*text.Error](err); ok {
		return (*ParseError)(fault)
	}
	return err
}
