package loader

import (
	"bufio"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// packers holds the compressors, by extension.
var packers = map[string]func(io.Writer) (io.WriteCloser, error){
	".gz":  func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriterLevel(w, gzip.DefaultCompression) },
	".xz":  func(w io.Writer) (io.WriteCloser, error) { return xz.NewWriter(w) },
	".zst": func(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w) },
}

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
	out.path = path
	return out.save(func(out *output) error { return f.write(out, layout.Of(g)) })
}

// Write is Save for a stream, in the format that WithFormat or WithName gives.
// It writes no other file.
func Write(ctx context.Context, w io.Writer, g *graph.Graph, opts ...Option) error {
	defer runtime.KeepAlive(g)
	out, f, err := newOutput(ctx, "", g, opts)
	if err != nil {
		return err
	}
	return out.stream(w, func(out *output) error { return f.write(out, layout.Of(g)) })
}

// output is one file or stream being written. Writing fails once ctx is done.
type output struct {
	*bufio.Writer
	ctx  context.Context
	opts *options
	name string // for messages
	path string // "" for a stream
}

func newOutput(ctx context.Context, path string, g *graph.Graph, opts []Option) (*output, *format, error) {
	if layout.Of(g) == nil {
		return nil, nil, layout.ErrNoGraph
	}
	o, err := newOptions(opts)
	if err != nil {
		return nil, nil, err
	}
	out := &output{ctx: ctx, opts: o, name: cmp.Or(path, o.name, "output")}
	_, extension, packing := splitName(out.name)
	if packing != "" && packers[packing] == nil {
		return nil, nil, fmt.Errorf("%w: cannot write %s: compress with .gz, .xz or .zst", ErrBadOption, out.name)
	}
	f := cmp.Or(formatNamed(o.format), formatWithExtension(extension))
	if f == nil || f.write == nil {
		var known []string
		for _, f := range formats {
			if f.write != nil {
				known = append(known, f.extensions[0])
			}
		}
		return nil, nil, fmt.Errorf("%w: cannot write %s: the formats that can be written are %s",
			ErrBadOption, out.name, strings.Join(known, ", "))
	}
	return out, f, nil
}

// warn tells the user something about this output.
func (out *output) warn(format string, args ...any) {
	out.opts.warnf("%s: %s", out.name, fmt.Sprintf(format, args...))
}

// save runs write on a temporary file, which then takes the place of out.path.
// A link is followed, and a pipe or a device is written in place.
func (out *output) save(write func(*output) error) error {
	path := out.path
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	old, err := os.Stat(path)
	exists := err == nil
	if exists && !old.Mode().IsRegular() {
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return cmp.Or(out.stream(file, write), file.Close())
	}
	temporary := filepath.Join(filepath.Dir(path), ".ppsp-"+rand.Text()+".tmp")
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", out.name, errors.Unwrap(err))
	}
	if exists {
		_ = file.Chmod(old.Mode().Perm()) // Not every file system keeps modes.
	}
	if err = out.stream(file, write); err == nil {
		err = file.Sync()
	}
	if err = cmp.Or(err, file.Close()); err == nil {
		err = os.Rename(temporary, path)
	}
	if err != nil {
		_ = os.Remove(temporary) // The first error is the one to report.
		return fmt.Errorf("cannot write %s: %w", out.name, err)
	}
	return nil
}

// stream runs write on w, through the compressor that the name asks for.
func (out *output) stream(w io.Writer, write func(*output) error) (err error) {
	if _, _, packing := splitName(out.name); packing != "" {
		packer, failed := packers[packing](w)
		if failed != nil {
			return failed
		}
		defer func() { err = cmp.Or(err, packer.Close()) }()
		w = packer
	}
	out.Writer = bufio.NewWriterSize(contextWriter{out.ctx, w}, 256<<10)
	if err := write(out); err != nil {
		return err
	}
	return out.Flush()
}

type contextWriter struct {
	ctx context.Context
	w   io.Writer
}

func (c contextWriter) Write(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.w.Write(p)
}
