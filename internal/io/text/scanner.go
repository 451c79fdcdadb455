package text

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// Scanner reads the formats whose lines are words between blanks. Its first
// error sticks and ends the lines, so a reader checks once, at the end.
type Scanner struct {
	lines *Lines
	line  []byte
	at    int // line[at:] is unread, and starts with a word or is empty
	err   error
}

// AllWhole reports whether each word is digits alone.
func AllWhole(words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return strings.Trim(word, "0123456789") != "" })
}

// NewScanner returns a Scanner that is before the first line of r.
func NewScanner(r io.Reader) *Scanner { return &Scanner{lines: NewLines(r)} }

// Err returns the first error, if there was one.
func (s *Scanner) Err() error { return s.err }

// Line returns the number of the current line, from 1.
func (s *Scanner) Line() int { return s.lines.Number() }

// Rest returns what is unread of the current line.
func (s *Scanner) Rest() []byte { return s.line[s.at:] }

// SetRest replaces what is unread of the current line.
func (s *Scanner) SetRest(rest []byte) {
	s.line = rest
	s.skipBlanks(0)
}

// NextLine moves to the next line, blank or not.
func (s *Scanner) NextLine() bool {
	if s.err != nil {
		return false
	}
	var ok bool
	s.line, ok = s.lines.Next()
	if !ok {
		s.err = s.lines.Err()
	}
	s.skipBlanks(0)
	return ok
}

// NextData moves to the next line that is neither blank nor a comment.
func (s *Scanner) NextData(comments string) bool {
	for s.NextLine() {
		if s.More() && strings.IndexByte(comments, s.Peek()) < 0 {
			return true
		}
	}
	return false
}

// isBlank takes in the end-of-file mark of old Windows tools.
func isBlank(c byte) bool { return c <= ' ' && (c == ' ' || c == '\t' || c == 0x1a) }

func (s *Scanner) skipBlanks(at int) {
	for at < len(s.line) && isBlank(s.line[at]) {
		at++
	}
	s.at = at
}

// More reports whether the line has another word.
func (s *Scanner) More() bool { return s.at < len(s.line) }

// Peek returns the first byte of the next word, which must exist.
func (s *Scanner) Peek() byte { return s.line[s.at] }

// Word returns the line's next word, which is empty if there is none.
func (s *Scanner) Word() []byte {
	line := s.line
	start, end := s.at, s.at
	for end < len(line) && !isBlank(line[end]) {
		end++
	}
	s.skipBlanks(end)
	return line[start:end]
}

// Words returns the number of words left on the line.
func (s *Scanner) Words() (n int) {
	for rest := *s; rest.More(); rest.Word() {
		n++
	}
	return n
}

// TrimBlanks takes the blanks off the end of a line.
func TrimBlanks(text []byte) []byte { return bytes.TrimRight(text, " \t\x1a") }

// Digits reads the next word if it is a whole number of up to 18 digits.
func (s *Scanner) Digits() (n int64, ok bool) {
	line, end := s.line, s.at
	for ; end < len(line) && line[end]-'0' <= 9; end++ {
		n = n*10 + int64(line[end]-'0')
	}
	if end == s.at || end-s.at > 18 || end < len(line) && !isBlank(line[end]) {
		return 0, false
	}
	s.skipBlanks(end)
	return n, true
}

// Plain is the short way through nearly every line of a DIMACS file: the given
// letter and three integers, each after one space. It reads nothing.
func (s *Scanner) Plain(letter byte) (a, b, c int64, ok bool) {
	line := s.line
	if line[0] != letter {
		return 0, 0, 0, false
	}
	a, at := integerAfterSpace(line, 1)
	b, at = integerAfterSpace(line, at)
	c, at = integerAfterSpace(line, at)
	return a, b, c, at == len(line)
}

// integerAfterSpace returns where the integer ends, which is past the end of the
// line if there is none.
func integerAfterSpace(line []byte, at int) (n int64, end int) {
	if at+1 >= len(line) || line[at] != ' ' {
		return 0, len(line) + 1
	}
	negative := line[at+1] == '-'
	at++
	if negative {
		at++
	}
	for end = at; end < len(line) && line[end]-'0' <= 9; end++ {
		n = n*10 + int64(line[end]-'0')
	}
	if end == at || end-at > 18 {
		return 0, len(line) + 1
	}
	if negative {
		n = -n
	}
	return n, end
}

// Whole reads a whole number that is at least 0. What names it in an error.
func (s *Scanner) Whole(what string) int64 {
	n, ok := s.Digits()
	if ok {
		return n
	}
	word := s.Word()
	if n, ok := ids.Parse(word); ok && n >= 0 {
		return n
	}
	s.Reject(what, word, "a whole number from 0 to 2^63-1")
	return 0
}

// Number reads a finite number.
func (s *Scanner) Number(what string) float64 {
	word := s.Word()
	x, ok := ParseFloat(word)
	if !ok || math.IsNaN(x) || math.IsInf(x, 0) {
		s.Reject(what, word, "a finite number")
		return 0
	}
	return x
}

// Weight reads a weight, which is infinite if there is no edge.
func (s *Scanner) Weight() float64 {
	if n, ok := s.Digits(); ok {
		return float64(n)
	}
	word := s.Word()
	w, ok := ParseFloat(word)
	if !ok {
		s.Reject("weight", word, "a number")
	}
	s.Check(CheckWeight(w, word))
	return w
}

// CheckWeight says what is wrong with a weight that was written as text, if
// anything. It allows infinity, which means that there is no edge.
func CheckWeight(w float64, text []byte) error {
	if w >= 0 && w <= layout.MaxWeight || IsInfinity(text) {
		return nil
	}
	return layout.CheckWeight(w, string(text[:min(len(text), maxQuoted)]))
}

// Vertex reads one of the count numbers from first up, and returns its slot.
func (s *Scanner) Vertex(first, count int64) uint32 {
	v := s.Whole("vertex")
	if uint64(v-first) >= uint64(count) {
		s.Failf("vertex %d is outside the header's range, %d to %d", v, first, first+count-1)
		return 0
	}
	return uint32(v - first)
}

// Count reads a header's number of vertices or edges.
func (s *Scanner) Count(what string, limit int64) int64 {
	n := s.Whole("number of " + what)
	if n > limit {
		s.Failf("the header claims %d %s; the limit is %d", n, what, limit)
		return 0
	}
	return n
}

// End checks that the line has no more words.
func (s *Scanner) End() {
	if s.More() {
		s.Failf("%s is one value too many for this line", Quote(s.Word()))
	}
}

// Reject fails for a word that is missing, or is not what was wanted.
func (s *Scanner) Reject(what string, word []byte, want string) {
	if len(word) == 0 {
		s.Failf("the line ends before its %s; is the file cut off?", what)
	} else {
		s.Failf("%s %s is not %s", what, Quote(word), want)
	}
}

// Check places an error, if there is one, at the current line.
func (s *Scanner) Check(err error) {
	if err != nil {
		s.Failf("%w", err)
	}
}

// Failf places an error at the current line, unless there is one already.
func (s *Scanner) Failf(format string, args ...any) {
	if s.err == nil {
		s.err = Errorf(s.Line(), format, args...)
	}
}

// Plural returns "1 row" or "2 rows".
func Plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// Seek moves to the next word, on whichever line it is.
func (s *Scanner) Seek() *Scanner {
	if !s.More() && !s.NextData("") {
		s.Failf("the file ends too soon; is it cut off?")
	}
	return s
}
