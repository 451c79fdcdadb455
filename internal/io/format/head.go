package format

import (
	"bytes"

	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// Scanner returns the content as lines of words.
func (in *Input) Scanner() *text.Scanner { return text.NewScanner(in.Content) }

// HeadLines returns the words of the first n lines that are neither blank nor
// start with one of the comment characters. It is for sniffing.
func (in *Input) HeadLines(n int, comments string) [][]string {
	var lines [][]string
	for s := in.HeadScanner(); len(lines) < n && s.NextData(comments); {
		var row []string
		for s.More() {
			row = append(row, string(s.Word()))
		}
		lines = append(lines, row)
	}
	return lines
}

// HeadScanner scans the input's head, and leaves the input unread.
func (in *Input) HeadScanner() *text.Scanner { return text.NewScanner(bytes.NewReader(in.Text)) }

// Problem returns the word after the p of a DIMACS-like header, or "".
func (in *Input) Problem() string {
	if lines := in.HeadLines(1, "c"); len(lines) == 1 && len(lines[0]) >= 4 && lines[0][0] == "p" {
		return lines[0][1]
	}
	return ""
}

// CheckLine is CheckRoom for a line in which every word may be an edge. A line that
// fits in the buffer is left to the check at the next read.
func (in *Input) CheckLine(s *text.Scanner) error {
	if len(s.Rest()) < headSize {
		return nil
	}
	return in.CheckRoom(int64(s.Words()), 0)
}
