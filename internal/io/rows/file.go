package rows

import (
	"bytes"
	"context"
	"io"
	"os"

	"github.com/ppsp-pipe/ppsp/internal/io/budget"
	"github.com/ppsp-pipe/ppsp/internal/io/shape"
)

// File is what a Source is opened on.
type File struct {
	Context context.Context
	Budget  *budget.Budget
	// Content is the unpacked content from its first byte.
	Content io.Reader
	// Plain is the same file if that is a regular one and not compressed, and else
	// nil. Its offset is undefined: use ReadAt.
	Plain *os.File
	// Query picks the rows of a database. Without one, Layer picks among its layers.
	Query string
	Layer shape.Kind
	// Streamed means that the rows will not be kept, so that any number of them fits.
	Streamed bool
}

// Random returns the file for reading in any order, and its size. A stream is read
// into memory.
func (f *File) Random() (io.ReaderAt, int64, error) {
	if f.Plain == nil {
		data, err := io.ReadAll(f.Budget.Keep(f.Content))
		return bytes.NewReader(data), int64(len(data)), err
	}
	info, err := f.Plain.Stat()
	if err != nil {
		return nil, 0, err
	}
	return f.Plain, info.Size(), nil
}
