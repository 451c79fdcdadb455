package format

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/io/budget"
	"github.com/ppsp-pipe/ppsp/internal/io/source"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// headSize is how much of an input detection looks at.
const headSize = 64 << 10

// Input is one file or stream being read.
type Input struct {
	Context context.Context
	Options *Options
	Name    string // for messages
	Path    string // "" for a stream

	// Content is the unpacked content from its first byte. Reading it reports
	// progress, and fails once Context is done.
	Content *bufio.Reader
	Head    []byte // the first headSize bytes of Content, or all if there are fewer
	Text    []byte // Head as UTF-8, without a byte-order mark

	// Source is where a table's rows come from, or nil if they are delimited text.
	Source *source.Kind
	// Database is the URL of the input if that is not a file. It then has no Content.
	Database string

	// Budget is the memory for this input. The draft's edges and vertices are counted
	// as the content is read; a format draws for whatever else it keeps.
	Budget budget.Budget

	Notes []string
	Draft *build.Draft // while a format fills it

	CoordsBeside string // the file of coordinates that the format keeps beside this one
	Declared     bool   // a header has fixed the set of vertices
	Renamed      bool   // vertex i of the file is slot i-1, but has another id

	Joined bool // lines were joined where their ends meet

	// file is the input if that is an uncompressed regular file, and else nil.
	// Its offset is undefined: map it, or use ReadAt. It is closed after reading.
	file *os.File
	size int64 // of a regular file as stored; 0 for a stream
	done int64 // bytes taken from the file or stream so far
}

// Start unpacks r and looks at its head.
func (in *Input) Start(r io.Reader) error {
	in.Budget.Limit = in.Options.LoadLimit
	in.Budget.Earn(in.size)
	content, codec, err := text.Decompress(&meter{in: in, r: r})
	if err != nil {
		return err
	}
	if codec != "" {
		in.file = nil
		in.Note("compression: %s", codec)
	}
	in.Content = bufio.NewReaderSize(&guard{in: in, r: content}, headSize)
	head, err := in.Content.Peek(headSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if len(head) == 0 {
		return errors.New("the file is empty")
	}
	in.Head = bytes.Clone(head)
	in.Text, _ = io.ReadAll(text.Decode(bytes.NewReader(head))) // The head may end inside a character.
	in.Source = cmp.Or(source.Named(in.Options.Format), source.Detect(in.Name, in.Text))
	return source.CheckReadable(in.Name, in.Head)
}

// Unweighted is the note for a file without weights.
const Unweighted = "weights: none in the file, so every edge weighs 1"

// Note records a choice, as "topic: choice", for the graph's Info.
func (in *Input) Note(format string, args ...any) {
	in.Notes = append(in.Notes, fmt.Sprintf(format, args...))
}

// Warn tells the user something about this input, and notes it.
func (in *Input) Warn(format string, args ...any) {
	message := fmt.Sprintf(format, args...)
	in.Note("warning: %s", message)
	in.Options.warnf("%s: %s", in.Name, message)
}

// Extension returns the input's extension in lower case, looking past that of
// a compressor.
func (in *Input) Extension() string {
	_, extension, _ := SplitName(in.Name)
	return extension
}

// CheckRoom reports whether the context has ended, or the draft would pass the
// budget with so many more edges and vertices.
func (in *Input) CheckRoom(edges, vertices int64) error {
	var details int64
	if d := in.Draft; d != nil {
		edges += int64(len(d.Tails))
		vertices += int64(d.Names.Count())
		// Shapes and names count twice, since an array that grows is copied.
		details = int64(2*d.Details.Bytes() + 8*len(d.Coords) + d.Names.TextBytes() + budget.PerTextID*d.Names.Texts())
	}
	return cmp.Or(in.Context.Err(), in.Budget.Check(edges*budget.PerEdge+vertices*budget.PerVertex+details))
}

// meter reports the progress of reading the input as it is stored.
type meter struct {
	in *Input
	r  io.Reader
}

func (m *meter) Read(p []byte) (int, error) {
	in := m.in
	if err := in.Context.Err(); err != nil {
		return 0, err
	}
	n, err := m.r.Read(p)
	in.done += int64(n)
	if in.size == 0 {
		in.Budget.Earn(int64(n))
	}
	if n > 0 && in.Options.Progress != nil {
		in.Options.Progress(in.done, in.size)
	}
	return n, err
}

// guard stops the unpacked content once the draft has outgrown the budget.
type guard struct {
	in *Input
	r  io.Reader
}

func (g *guard) Read(p []byte) (int, error) {
	if err := g.in.CheckRoom(0, 0); err != nil {
		return 0, err
	}
	return g.r.Read(p)
}
