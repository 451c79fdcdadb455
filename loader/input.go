package loader

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/io/table"
)

// headSize is how much of an input detection looks at.
const headSize = 64 << 10

// input is one file or stream being read.
type input struct {
	ctx  context.Context
	opts *options
	name string // for messages
	path string // "" for a stream

	// r is the unpacked content from its first byte. Reading it reports
	// progress, and fails once ctx is done.
	r *bufio.Reader
	// file is the input if that is an uncompressed regular file, and else nil.
	// Its offset is undefined: map it, or use ReadAt. It is closed after reading.
	file *os.File
	size int64 // of a regular file as stored; 0 for a stream
	done int64 // bytes taken from the file or stream so far

	head []byte // the first headSize bytes of r, or all if there are fewer
	text []byte // head as UTF-8, without a byte-order mark

	notes []string
	draft *build.Draft // while a format fills it

	coordsBeside string // the file of coordinates that the format keeps beside this one
	declared     bool   // a header has fixed the set of vertices
	renamed      bool   // vertex i of the file is slot i-1, but has another id
}

// start unpacks r and looks at its head.
func (in *input) start(r io.Reader) error {
	content, codec, err := table.Decompress(&meter{in: in, r: r})
	if err != nil {
		return err
	}
	if codec != "" {
		in.file = nil
		in.note("compression: %s", codec)
	}
	in.r = bufio.NewReaderSize(content, headSize)
	head, err := in.r.Peek(headSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if len(head) == 0 {
		return errors.New("the file is empty")
	}
	in.head = bytes.Clone(head)
	in.text, _ = io.ReadAll(table.Decode(bytes.NewReader(head))) // The head may end inside a character.
	return nil
}

// unweighted is the note for a file without weights.
const unweighted = "weights: none in the file, so every edge weighs 1"

// note records a choice, as "topic: choice", for the graph's Info.
func (in *input) note(format string, args ...any) {
	in.notes = append(in.notes, fmt.Sprintf(format, args...))
}

// warn tells the user something about this input, and notes it.
func (in *input) warn(format string, args ...any) {
	message := fmt.Sprintf(format, args...)
	in.note("warning: %s", message)
	in.opts.warnf("%s: %s", in.name, message)
}

// lines returns the content as lines of text.
func (in *input) lines() *table.Lines { return table.NewLines(in.r) }

// table returns the content as a table, in the dialect that the options give.
func (in *input) table(config table.Config) (*table.Reader, error) {
	o := in.opts
	config.Dialect = table.Dialect{Delimiter: byte(o.delimiter), Decimal: byte(o.decimal), Header: o.header, RawIDs: o.rawIDs}
	t, err := table.NewReader(in.lines(), config)
	if err == nil && t.DoubtfulTitle > 0 {
		in.warn("skipped the text above the table, from line %d, as a title", t.DoubtfulTitle)
	}
	return t, err
}

// warnOfTotals tells of a table's last row, at the given line, that may be the
// sums of the others. Line 0 means that it does not look so.
func (in *input) warnOfTotals(line int, readAs string) {
	if line > 0 {
		in.warn("line %d is read as %s, but looks like a row of totals; if it is one, delete it", line, readAs)
	}
}

// extension returns the input's extension in lower case, looking past that of
// a compressor.
func (in *input) extension() string {
	_, extension, _ := splitName(in.name)
	return extension
}

// splitName takes "a/b.GR.gz" apart into "a/b", ".gr" and ".gz".
func splitName(name string) (stem, extension, packing string) {
	if last := filepath.Ext(name); packers[strings.ToLower(last)] != nil || strings.EqualFold(last, ".bz2") {
		name, packing = strings.TrimSuffix(name, last), strings.ToLower(last)
	}
	extension = filepath.Ext(name)
	return strings.TrimSuffix(name, extension), strings.ToLower(extension), packing
}

// meter reports the progress of reading, and stops it when the context or the
// memory ends.
type meter struct {
	in *input
	r  io.Reader
}

func (m *meter) Read(p []byte) (int, error) {
	if err := cmp.Or(m.in.ctx.Err(), m.in.checkRoom()); err != nil {
		return 0, err
	}
	n, err := m.r.Read(p)
	if m.in.done += int64(n); n > 0 && m.in.opts.progress != nil {
		m.in.opts.progress(m.in.done, m.in.size)
	}
	return n, err
}
