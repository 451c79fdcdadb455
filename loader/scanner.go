package loader

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/table"
)

// scanner reads the formats whose lines are words between blanks. Its first
// error sticks and ends the lines, so a reader checks once, at the end.
type scanner struct {
	lines *table.Lines
	line  []byte
	at    int // line[at:] is unread, and starts with a word or is empty
	err   error
}

func (in *input) scanner() *scanner { return &scanner{lines: in.lines()} }

// headLines returns the words of the first n lines that are neither blank nor
// start with one of the comment characters. It is for sniffing.
func (in *input) headLines(n int, comments string) [][]string {
	var rows [][]string
	for s := in.headScanner(); len(rows) < n && s.nextData(comments); {
		var row []string
		for s.more() {
			row = append(row, string(s.word()))
		}
		rows = append(rows, row)
	}
	return rows
}

// headScanner scans the input's head, and leaves the input unread.
func (in *input) headScanner() *scanner {
	return &scanner{lines: table.NewLines(bytes.NewReader(in.text))}
}

func allWhole(words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return strings.Trim(word, "0123456789") != "" })
}

// nextLine moves to the next line, blank or not.
func (s *scanner) nextLine() bool {
	if s.err != nil {
		return false
	}
	var ok bool
	if s.line, ok = s.lines.Next(); !ok {
		s.err = s.lines.Err()
	}
	s.skipBlanks(0)
	return ok
}

// nextData moves to the next line that is neither blank nor a comment.
func (s *scanner) nextData(comments string) bool {
	for s.nextLine() {
		if s.more() && strings.IndexByte(comments, s.peek()) < 0 {
			return true
		}
	}
	return false
}

// isBlank takes in the end-of-file mark of old Windows tools.
func isBlank(c byte) bool { return c <= ' ' && (c == ' ' || c == '\t' || c == 0x1a) }

func (s *scanner) skipBlanks(at int) {
	for at < len(s.line) && isBlank(s.line[at]) {
		at++
	}
	s.at = at
}

// more reports whether the line has another word.
func (s *scanner) more() bool { return s.at < len(s.line) }

// peek returns the first byte of the next word, which must exist.
func (s *scanner) peek() byte { return s.line[s.at] }

// word returns the line's next word, which is empty if there is none.
func (s *scanner) word() []byte {
	line, start, end := s.line, s.at, s.at
	for end < len(line) && !isBlank(line[end]) {
		end++
	}
	s.skipBlanks(end)
	return line[start:end]
}

// words returns the number of words left on the line.
func (s *scanner) words() (n int) {
	for rest := *s; rest.more(); rest.word() {
		n++
	}
	return n
}

func trimBlanks(text []byte) []byte { return bytes.TrimRight(text, " \t\x1a") }

// digits reads the next word if it is a whole number of up to 18 digits.
func (s *scanner) digits() (n int64, ok bool) {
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

// plain is the short way through nearly every line of a DIMACS file: the given
// letter and three integers, each after one space. It reads nothing.
func (s *scanner) plain(letter byte) (a, b, c int64, ok bool) {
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
	if at++; negative {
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

// whole reads a whole number that is at least 0. What names it in an error.
func (s *scanner) whole(what string) int64 {
	n, ok := s.digits()
	if ok {
		return n
	}
	word := s.word()
	if n, ok := ids.Parse(word); ok && n >= 0 {
		return n
	}
	s.reject(what, word, "a whole number from 0 to 2^63-1")
	return 0
}

// number reads a finite number.
func (s *scanner) number(what string) float64 {
	word := s.word()
	x, ok := table.ParseFloat(word)
	if !ok || math.IsNaN(x) || math.IsInf(x, 0) {
		s.reject(what, word, "a finite number")
		return 0
	}
	return x
}

// weight reads a weight.
func (s *scanner) weight() float64 {
	if n, ok := s.digits(); ok {
		return float64(n)
	}
	word := s.word()
	w, ok := table.ParseFloat(word)
	if !ok {
		s.reject("weight", word, "a number")
	}
	s.check(checkWeight(w, word))
	return w
}

// checkWeight is layout.CheckWeight without the cost of a string.
func checkWeight(w float64, text []byte) error {
	if w >= 0 && w <= layout.MaxWeight {
		return nil
	}
	return layout.CheckWeight(w, string(text[:min(len(text), 60)]))
}

// vertex reads one of the count numbers from first up, and returns its slot.
func (s *scanner) vertex(first, count int64) uint32 {
	v := s.whole("vertex")
	if uint64(v-first) >= uint64(count) {
		s.failf("vertex %d is outside the header's range, %d to %d", v, first, first+count-1)
		return 0
	}
	return uint32(v - first)
}

// count reads a header's number of vertices or edges.
func (s *scanner) count(what string, limit int64) int64 {
	n := s.whole("number of " + what)
	if n > limit {
		s.failf("the header claims %d %s; the limit is %d", n, what, limit)
		return 0
	}
	return n
}

// end checks that the line has no more words.
func (s *scanner) end() {
	if s.more() {
		s.failf("%s is one value too many for this line", table.Quote(s.word()))
	}
}

func (s *scanner) reject(what string, word []byte, want string) {
	if len(word) == 0 {
		s.failf("the line ends before its %s; is the file cut off?", what)
	} else {
		s.failf("%s %s is not %s", what, table.Quote(word), want)
	}
}

// check places an error, if there is one, at the current line.
func (s *scanner) check(err error) {
	if err != nil {
		s.failf("%w", err)
	}
}

func (s *scanner) failf(format string, args ...any) {
	if s.err == nil {
		s.err = table.Errorf(s.lines.Number(), format, args...)
	}
}

// plural returns "1 row" or "2 rows".
func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
