package text

import (
	"bufio"
	"bytes"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

const ByteOrderMark = "\xef\xbb\xbf"

// Decode returns the text of r without a byte-order mark, and as UTF-8 if it
// was UTF-16 or UTF-32. Other bytes pass unchanged.
func Decode(r io.Reader) io.Reader {
	buffered := bufio.NewReader(&counter{r: r})
	head, _ := buffered.Peek(2) // An error comes back with the next read.
	var from encoding.Encoding
	switch {
	case len(head) < 2:
	case startsWith(buffered, ByteOrderMark):
		_, _ = buffered.Discard(len(ByteOrderMark)) // It is in the buffer.
	case startsWith(buffered, "\xff\xfe\x00\x00"), startsWith(buffered, "\x00\x00\xfe\xff"):
		from = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	default:
		from = utf16Of(buffered)
	}
	if from == nil {
		return buffered
	}
	return transform.NewReader(buffered, from.NewDecoder())
}

// utf16Of knows UTF-16 by its mark, or by the zero half of a first character.
func utf16Of(r *bufio.Reader) encoding.Encoding {
	switch head, _ := r.Peek(2); {
	case string(head) == "\xff\xfe", head[0] != 0 && head[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case string(head) == "\xfe\xff", head[0] == 0 && head[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// Lines reads lines that end in LF, CRLF or CR, without allocating.
type Lines struct {
	r   io.Reader
	buf []byte
	// buf[start:] is unread. It has no line end before scanned, and no CR
	// before cr.
	start, scanned, cr int
	afterCR            bool // the last line ended in CR, so an LF may follow
	number             int
	err                error
}

// NewLines returns the lines of r, which it passes through Decode.
func NewLines(r io.Reader) *Lines { return &Lines{r: Decode(r)} }

// Next returns the next line without its ending, or false at the end of the
// text or after an error. The line is valid until the next call.
func (l *Lines) Next() ([]byte, bool) {
	for !l.Ready() {
		l.fill()
	}
	start, end := l.start, l.scanned
	if end < len(l.buf) {
		l.afterCR, l.start = l.buf[end] == '\r', end+1
	} else if l.start = end; start == end || l.Err() != nil {
		return nil, false
	}
	l.scanned = l.start
	l.number++
	return l.buf[start:end], true
}

// Peek returns what Next will, and leaves it unread.
func (l *Lines) Peek() []byte {
	for !l.Ready() {
		l.fill()
	}
	return l.buf[l.start:l.scanned]
}

// Ready reports whether Next can return without waiting for input.
func (l *Lines) Ready() bool {
	if l.afterCR && l.start < len(l.buf) {
		if l.afterCR = false; l.buf[l.start] == '\n' {
			l.start++
			l.scanned++
		}
	}
	if l.cr <= l.scanned {
		l.cr = len(l.buf)
		if i := bytes.IndexByte(l.buf[l.scanned:], '\r'); i >= 0 {
			l.cr = l.scanned + i
		}
	}
	if i := bytes.IndexByte(l.buf[l.scanned:l.cr], '\n'); i >= 0 {
		l.scanned += i
		return true
	}
	l.scanned = l.cr
	return l.cr < len(l.buf) || l.err != nil
}

// fill reads once, after making room.
func (l *Lines) fill() {
	if rest := l.buf[l.start:]; len(l.buf) == cap(l.buf) {
		if len(rest) > MaxLine {
			l.err = Errorf(l.number+1, "the line is longer than the limit of %d MiB", MaxLine>>20)
			return
		}
		if len(rest) >= cap(l.buf)/2 {
			l.buf = make([]byte, 0, min(max(4*cap(l.buf), 64<<10), MaxLine+1))
		}
		l.buf = append(l.buf[:0], rest...)
		l.start, l.scanned, l.cr = 0, len(rest), len(rest)
	}
	var n int
	n, l.err = l.r.Read(l.buf[len(l.buf):cap(l.buf)])
	l.buf = l.buf[:len(l.buf)+n]
}

// Number returns the number, from 1, of the line that Next last returned.
func (l *Lines) Number() int { return l.number }

// Err returns the error that ended the lines, if it was not their end.
func (l *Lines) Err() error {
	if l.err == io.EOF { //nolint:errorlint // A reader's end is io.EOF itself.
		return nil
	}
	return l.err
}
