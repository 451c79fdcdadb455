package text

import (
	"bufio"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// A stream may unpack to freeBytes, or to maxRatio times its packed size if that
// is more. Graphs pack about 3 to 30 times, and one row over and over some 200
// times even at gzip's fastest.
const (
	freeBytes = 64 << 20
	maxRatio  = 100
	maxWindow = 256 << 20
)

// codecs lists the containers by their first bytes; '?' stands for any byte.
// Those without an open function are only recognised, to refuse them clearly.
var codecs = []struct {
	name, magic string
	open        func(io.Reader) (io.Reader, error)
}{
	{"gzip", "\x1f\x8b\x08", func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) }},
	{"bzip2", "BZh?1AY&SY", openBzip2},
	{"bzip2", "BZh?\x17rE8P\x90", openBzip2}, // an empty stream
	{"xz", "\xfd7zXZ\x00", openXZ},
	{"zstd", "\x28\xb5\x2f\xfd", openZstd},
	{"zstd", "P\x2a\x4d\x18", openZstd}, // pzstd starts with a skippable frame
	{"a zip archive or a spreadsheet workbook; unpack it, or save the sheet as CSV", "PK\x03\x04", nil},
	{"an Excel workbook; save the sheet as CSV", "\xd0\xcf\x11\xe0\xa1\xb1", nil},
	{"a 7z archive; unpack it first", "7z\xbc\xaf\x27\x1c", nil},
}

func openBzip2(r io.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil }

// xzReader checks that a stream ends in its footer, since the library takes a
// cut between blocks for the end.
type xzReader struct {
	*xz.Reader
	packed *lastBytes
}

func openXZ(r io.Reader) (io.Reader, error) {
	x := xzReader{packed: &lastBytes{r: r}}
	var err error
	x.Reader, err = xz.ReaderConfig{DictCap: maxWindow}.NewReader(x.packed)
	return x, err
}

func (x xzReader) Read(p []byte) (int, error) {
	n, err := x.Reader.Read(p)
	if errors.Is(err, io.EOF) && string(x.packed.last[:]) != "YZ" {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

// lastBytes remembers the last two bytes that were not zero, as padding is.
type lastBytes struct {
	r    io.Reader
	last [2]byte
}

func (l *lastBytes) Read(p []byte) (int, error) {
	n, err := l.r.Read(p)
	for _, c := range p[:n] {
		if c != 0 {
			l.last = [2]byte{l.last[1], c}
		}
	}
	return n, err
}

// openZstd decodes on the caller's goroutine, so there is nothing to close.
func openZstd(r io.Reader) (io.Reader, error) {
	return zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
}

// Decompress returns the content of r, unpacked if its first bytes are those
// of gzip, bzip2, xz or zstd, and the name of that codec or "". Reading fails
// if the stream is cut off, is damaged or expands beyond reason.
func Decompress(r io.Reader) (content io.Reader, codec string, err error) {
	packed := &counter{r: r}
	buffered := bufio.NewReaderSize(packed, 32<<10)
	for _, c := range codecs {
		if !startsWith(buffered, c.magic) {
			continue
		}
		if c.open == nil {
			return nil, "", errors.New("this is " + c.name)
		}
		u := &unpacker{codec: c.name, packed: packed}
		u.r, err = c.open(buffered)
		if err != nil {
			return nil, "", u.explain(err)
		}
		return u, c.name, nil
	}
	return buffered, "", nil
}

// startsWith waits for a further byte only while those so far match.
func startsWith(r *bufio.Reader, magic string) bool {
	for i := range len(magic) {
		head, err := r.Peek(i + 1)
		if err != nil || head[i] != magic[i] && (magic[i] != '?' || head[i] < ' ') {
			return false
		}
	}
	return true
}

// counter counts bytes, and repeats its reader's first error, which Peek would
// otherwise swallow.
type counter struct {
	r   io.Reader
	n   int64
	err error
}

func (c *counter) Read(p []byte) (n int, err error) {
	if c.err == nil {
		n, c.err = c.r.Read(p)
		c.n += int64(n)
	}
	return n, c.err
}

type unpacker struct {
	codec  string
	r      io.Reader
	packed *counter
	n      int64
	err    error
}

func (u *unpacker) Read(p []byte) (n int, err error) {
	if u.err != nil {
		return 0, u.err
	}
	n, err = u.r.Read(p)
	u.n += int64(n)
	switch {
	case u.n > max(freeBytes, maxRatio*u.packed.n):
		u.err = fmt.Errorf("the %s data expands more than %d times; if that is right, unpack it first", u.codec, maxRatio)
	case err == io.EOF:
		u.err = err
	case err != nil:
		u.err = u.explain(err)
	}
	return n, u.err
}

func (u *unpacker) explain(err error) error {
	switch {
	case u.packed.err != nil && !errors.Is(u.packed.err, io.EOF):
		return u.packed.err
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		return fmt.Errorf("the %s data is cut off", u.codec)
	}
	return fmt.Errorf("the %s data cannot be unpacked: %w", u.codec, err)
}
