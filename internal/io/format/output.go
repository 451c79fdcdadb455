package format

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

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// Packers holds the compressors, by extension.
var Packers = map[string]func(io.Writer) (io.WriteCloser, error){
	".gz":  func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriterLevel(w, gzip.DefaultCompression) },
	".xz":  func(w io.Writer) (io.WriteCloser, error) { return xz.NewWriter(w) },
	".zst": func(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w) },
}

// Output is one file or stream being written. Writing fails once Context is done.
type Output struct {
	*bufio.Writer
	Context context.Context
	Options *Options
	Name    string // for messages
	Path    string // "" for a stream
}

// Warn tells the user something about this output.
func (out *Output) Warn(format string, args ...any) {
	out.Options.warnf("%s: %s", out.Name, fmt.Sprintf(format, args...))
}

// Save runs write on a temporary file, which then takes the place of out.path.
// A link is followed, and a pipe or a device is written in place.
func (out *Output) Save(write func(*Output) error) error {
	path := out.Path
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
		return cmp.Or(out.Stream(file, write), file.Close())
	}
	temporary := filepath.Join(filepath.Dir(path), ".ppsp-"+rand.Text()+".tmp")
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", out.Name, errors.Unwrap(err))
	}
	if exists {
		_ = file.Chmod(old.Mode().Perm()) // Not every file system keeps modes.
	}
	err = out.Stream(file, write)
	if err == nil {
		err = file.Sync()
	}
	err = cmp.Or(err, file.Close())
	if err == nil {
		err = os.Rename(temporary, path)
	}
	if err != nil {
		_ = os.Remove(temporary) // The first error is the one to report.
		return fmt.Errorf("cannot write %s: %w", out.Name, err)
	}
	SyncDirectory(filepath.Dir(path))
	return nil
}

// SyncDirectory makes the names in a directory survive a power cut, where that can
// be asked for. Windows and some file systems refuse, and the files are whole anyway.
func SyncDirectory(path string) {
	directory, err := os.Open(path)
	if err != nil {
		return
	}
	_ = directory.Sync()
	_ = directory.Close()
}

// Stream runs write on w, through the compressor that the name asks for.
func (out *Output) Stream(w io.Writer, write func(*Output) error) (err error) {
	if _, _, packing := SplitName(out.Name); packing != "" {
		packer, failed := Packers[packing](w)
		if failed != nil {
			return failed
		}
		defer func() { err = cmp.Or(err, packer.Close()) }()
		w = packer
	}
	out.Writer = bufio.NewWriterSize(contextWriter{out.Context, w}, 256<<10)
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
