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
	"fmt"
	"io"
	"os"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/table"
)

// ParseError says where and why a file could not be read.
type ParseError struct {
	File string
	Line int // from 1; 0 if the fault is not at one line
	Err  error
}

func (e *ParseError) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err)
}

// Unwrap returns the cause.
func (e *ParseError) Unwrap() error { return e.Err }

// Open reads the graph in the file at path, together with the file of its
// coordinates or vertices if the format keeps one beside it. A fault in a
// file's content is a *ParseError.
//
// A snapshot is mapped into memory for as long as the graph is reachable. Until
// then, replace the file only with Save or a rename, never by writing into it.
func Open(ctx context.Context, path string, opts ...Option) (*graph.Graph, error) {
	o, err := newOptions(opts)
	if err != nil {
		return nil, err
	}
	var g *graph.Graph
	err = withFile(ctx, path, o, func(in *input) (err error) {
		g, err = in.graph()
		return err
	})
	return g, err
}

// Read is Open for a stream. It looks for no other file unless an option names
// one.
func Read(ctx context.Context, r io.Reader, opts ...Option) (*graph.Graph, error) {
	o, err := newOptions(opts)
	if err != nil {
		return nil, err
	}
	in := &input{ctx: ctx, opts: o, name: cmp.Or(o.name, "input")}
	if err := in.start(r); err != nil {
		return nil, in.place(err)
	}
	g, err := in.graph()
	return g, in.place(err)
}

// withFile calls use with the file at path as an input, and names that file in
// the error.
func withFile(ctx context.Context, path string, o *options, use func(*input) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // It was only read.
	info, err := file.Stat()
	if err != nil {
		return err
	}
	in := &input{ctx: ctx, opts: o, name: path, path: path}
	if info.IsDir() {
		return in.place(errors.New("this is a folder, not a file"))
	}
	if info.Mode().IsRegular() {
		in.file, in.size = file, info.Size()
	}
	if err := in.start(file); err != nil {
		return in.place(err)
	}
	return in.place(use(in))
}

// place turns an error of this input into a *ParseError.
func (in *input) place(err error) error {
	if err == nil {
		return nil
	}
	if in.ctx.Err() != nil {
		return in.ctx.Err()
	}
	if _, placed := errors.AsType[*ParseError](err); placed || errors.Is(err, ErrBadOption) {
		return err
	}
	if at, ok := errors.AsType[*table.Error](err); ok {
		return &ParseError{in.name, at.Line, at.Err}
	}
	return &ParseError{File: in.name, Err: err}
}

func (in *input) graph() (*graph.Graph, error) {
	f, err := detect(in)
	if err != nil {
		return nil, err
	}
	var g *layout.Graph
	if f.load != nil {
		g, err = f.load(in)
	} else {
		g, err = in.build(f)
	}
	if err != nil {
		return nil, err
	}
	return (*graph.Graph)(layout.Wrap(g)), nil
}

func (in *input) build(f *format) (*layout.Graph, error) {
	d := &build.Draft{Directed: true, Origin: layout.Origin{Format: f.name}}
	in.draft = d
	if err := f.read(in, d); err != nil {
		return nil, err
	}
	if d.Names.Count() == 0 {
		return nil, errors.New("the file holds no vertices and no edges")
	}
	if in.opts.profile != "" && f.name != "osm" && f.name != "osm-pbf" {
		in.warn("--profile has no effect on the %s format", f.name)
	}
	if in.opts.knn != 0 && f.name != "points" && f.name != "tsplib" {
		in.warn("--knn has no effect on the %s format", f.name)
	}
	if err := in.addCoordinates(d); err != nil {
		return nil, err
	}
	if d.Directed = in.opts.isDirected(d.Directed); in.opts.directed != nil {
		in.note("direction: as asked, whatever the file says")
	}
	d.Origin.Notes = append(in.notes, d.Origin.Notes...)
	return d.Build(in.ctx)
}
