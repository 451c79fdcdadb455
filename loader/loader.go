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
	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/format/coordinates"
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
// A snapshot is mapped into memory for as long as the graph is reachable. Until
// then, replace the file only with Save or a rename, never by writing into it.
func Open(ctx context.Context, path string, opts ...Option) (*graph.Graph, error) {
	o, err := newOptions(opts)
	if err != nil {
		return nil, err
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

func readGraph(in *format.Input) (*graph.Graph, error) {
	f, err := detect(in)
	if err != nil {
		return nil, err
	}
	var g *layout.Graph
	if f.Load != nil {
		g, err = f.Load(in)
	} else {
		g, err = buildGraph(in, f)
	}
	if err != nil {
		return nil, err
	}
	return (*graph.Graph)(layout.Wrap(g)), nil
}

func buildGraph(in *format.Input, f *format.Format) (*layout.Graph, error) {
	d := &build.Draft{Directed: true, Origin: layout.Origin{Format: f.Name}}
	in.Draft = d
	if err := f.Read(in, d); err != nil {
		return nil, err
	}
	if d.Names.Count() == 0 {
		return nil, errors.New("the file holds no vertices and no edges")
	}
	if in.Options.Profile != "" && f.Name != "osm" && f.Name != "osm-pbf" {
		in.Warn("WithProfile has no effect on the %s format", f.Name)
	}
	if in.Options.KNN != 0 && f.Name != "points" && f.Name != "tsplib" {
		in.Warn("WithKNN has no effect on the %s format", f.Name)
	}
	if err := coordinates.Add(in, d); err != nil {
		return nil, err
	}
	if d.Directed = in.Options.IsDirected(d.Directed); in.Options.Directed != nil {
		in.Note("direction: as asked, whatever the file says")
	}
	if err := in.CheckRoom(0, 0); err != nil {
		return nil, err
	}
	d.Origin.Notes = append(in.Notes, d.Origin.Notes...)
	return d.Build(in.Context)
}
