package loader

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"runtime"
	"strings"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/snapshot"
)

// Save writes g to the file at path. The extension picks the format, unless
// WithFormat does, and a further .gz, .xz or .zst compresses it. The file is
// replaced only once the new one is whole. What the format cannot hold is told
// to WithWarnings.
func Save(ctx context.Context, path string, g *graph.Graph, opts ...Option) error {
	defer runtime.KeepAlive(g)
	out, f, err := newOutput(ctx, path, g, opts)
	if err != nil {
		return err
	}
	out.Path = path
	return out.Save(func(out *format.Output) error { return f.Write(out, layout.Of(g)) })
}

// Write is Save for a stream, in the format that WithFormat or WithName gives.
// It writes no other file.
func Write(ctx context.Context, w io.Writer, g *graph.Graph, opts ...Option) error {
	defer runtime.KeepAlive(g)
	out, f, err := newOutput(ctx, "", g, opts)
	if err != nil {
		return err
	}
	return out.Stream(w, func(out *format.Output) error { return f.Write(out, layout.Of(g)) })
}

func newOutput(ctx context.Context, path string, g *graph.Graph, opts []Option) (*format.Output, *format.Format, error) {
	if layout.Of(g) == nil {
		return nil, nil, layout.ErrNoGraph
	}
	o, err := newOptions(opts)
	if err != nil {
		return nil, nil, err
	}
	out := &format.Output{Context: ctx, Options: o, Name: cmp.Or(path, o.Name, "output")}
	_, extension, packing := format.SplitName(out.Name)
	if packing != "" && format.Packers[packing] == nil {
		return nil, nil, fmt.Errorf("%w: cannot write %s: compress with .gz, .xz or .zst", ErrBadOption, out.Name)
	}
	f := cmp.Or(formatNamed(o.Format), formatWithExtension(extension))
	if f == nil || f.Write == nil {
		var known []string
		for _, f := range formats {
			if f.Write != nil {
				known = append(known, f.Extensions[0])
			}
		}
		return nil, nil, fmt.Errorf("%w: cannot write %s: the formats that can be written are %s",
			ErrBadOption, out.Name, strings.Join(known, ", "))
	}
	if f != snapshot.Format && layout.Of(g).Rules.BindRoutes() {
		out.Warn("the turn rules, barriers and local-only edges are left out, so routes on this file may be illegal; a .ppsp file keeps them")
	}
	if f != snapshot.Format && layout.Of(g).HasEdgeNames() {
		out.Warn("the file's own edge ids are left out; a .ppsp file keeps them")
	}
	return out, f, nil
}
