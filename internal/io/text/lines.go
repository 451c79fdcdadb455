package text

import (
	"bytes"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// ByteOrderMark is the mark of UTF-8.
const ByteOrderMark = "\xef\xbb\xbf"

// Decode returns the text of r without its byte-order mark, and as UTF-8 if the
// mark was that of UTF-16. Other bytes pass unchanged.
func Decode(r io.Reader) io.Reader { return transform.NewReader(r, unicode.BOMOverride(transform.Nop)) }

// AsUTF8 returns a cell as it is if it is UTF-8, and else reads it as Windows-1252.
func AsUTF8(cell []byte) []byte {
	if utf8.Valid(cell) {
		return cell
	}
	decoded, _ := charmap.Windows1252.NewDecoder().Bytes(cell) // Every byte has a character.
	return decoded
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
	} else {
		l.start = end
		if start == end || l.Err() != nil {
			return nil, false
		}
	}
	l.scanned = l.start
	l.number++
	return l.buf[start:end], true
}

// Ready reports whether Next can return without waiting for input.
func (l *Lines) Ready() bool {
	if l.afterCR && l.start < len(l.buf) {
		l.afterCR = false
		if l.buf[l.start] == '\n' {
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
		l.start = 0
		l.scanned, l.cr = len(rest), len(rest)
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
