// Package tntp reads the files of the Transportation Networks collection as rows.
// Each starts with lines such as <NUMBER OF ZONES> 24, and ~ starts a comment.
// A network has a line for each link, below a comment that names the columns:
//
//	~ init_node term_node capacity length free_flow_time ... ;
//	1 2 25900 6 6 ... ;
//
// A table of trips gives each origin, and then its destinations and their demand:
//
//	Origin 1
//	2 : 100.0; 3 : 50.0;
package tntp

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// Name is the format's.
const Name = "tntp"

// The columns that readers ask for.
const (
	TimeColumn   = "free_flow_time"
	DemandColumn = "demand"
)

// usualColumns names the columns of a network that does not.
var usualColumns = []string{"init_node", "term_node", "capacity", "length", TimeColumn, "b", "power", "speed", "toll", "link_type"}

var metadata = regexp.MustCompile(`(?m)^\s*<([A-Z ]+)>[ \t]*(\d+)`)

// Count returns the number that follows a key, such as NUMBER OF LINKS, in the head of a file.
func Count(head []byte, key string) (count int64, ok bool) {
	for _, match := range metadata.FindAllSubmatch(bytes.ReplaceAll(head, []byte("\r"), []byte("\n")), -1) {
		if string(match[1]) == key {
			return ids.Parse(match[2])
		}
	}
	return 0, false
}

// reader is the Source of both kinds of file.
type reader struct {
	s       *text.Scanner
	trips   bool
	comment string // the last one
	unread  bool   // the scanner's line has not been used
	origin  []byte
}

// Open returns the links of a network, or rows of source, target and demand.
func Open(file *rows.File) (*rows.Table, error) {
	r := &reader{s: text.NewScanner(file.Content)}
	r.unread = r.nextLine()
	r.trips = bytes.HasPrefix(r.s.Rest(), []byte("Origin"))
	layout := rows.Layout{Kind: Name, Header: []string{"source", "target", DemandColumn}}
	if !r.trips {
		layout.Header = r.columnNames()
	}
	return rows.FromSource(r, layout), r.Err()
}

func (r *reader) nextLine() bool {
	for r.s.NextData("<") {
		if r.s.Peek() != '~' {
			return true
		}
		r.comment = string(r.s.Rest()[1:min(len(r.s.Rest()), text.MaxID)])
	}
	return false
}

// columnNames takes the names from the comment above the first link, where they may
// have spaces if they are between tabs. The format fixes the order of the columns.
func (r *reader) columnNames() []string {
	const mostColumns = 256
	comment, _, _ := strings.Cut(r.comment, ";")
	names := strings.Fields(comment)
	if strings.Contains(strings.TrimSpace(comment), "\t") {
		names = strings.Split(strings.TrimSpace(comment), "\t")
	}
	r.dropSemicolon()
	width := min(r.s.Words(), mostColumns)
	if len(names) > width || len(names) < min(width, 3) {
		names = nil
	}
	for column := len(names); column < width; column++ {
		names = append(names, rows.CellAt(usualColumns, column))
	}
	for i, name := range names {
		names[i] = strings.TrimSpace(name)
	}
	copy(names, usualColumns[:2])
	if usual := slices.Index(usualColumns, TimeColumn); usual < width && columns.Named(names, TimeColumn) < 0 {
		names[usual] = TimeColumn
	}
	return names
}

func (r *reader) dropSemicolon() {
	link, _, _ := bytes.Cut(r.s.Rest(), []byte(";"))
	r.s.SetRest(link)
}

func (r *reader) Read(row *rows.Row) bool {
	if r.trips {
		return r.readTrip(row)
	}
	if !r.unread && !r.nextLine() {
		return false
	}
	r.unread = false
	r.dropSemicolon()
	*row = rows.Row{Line: r.s.Line(), Cells: row.Cells[:0]}
	for r.s.More() && len(row.Cells) <= text.MaxID {
		row.Cells = append(row.Cells, r.s.Word())
	}
	return true
}

func (r *reader) readTrip(row *rows.Row) bool {
	for r.s.More() || r.nextLine() {
		if bytes.HasPrefix(r.s.Rest(), []byte("Origin")) {
			r.s.Word()
			r.origin = append(r.origin[:0], r.s.Word()...)
			continue
		}
		entry, rest, _ := bytes.Cut(r.s.Rest(), []byte(";"))
		r.s.SetRest(rest)
		destination, demand, ok := bytes.Cut(entry, []byte(":"))
		if !ok {
			r.s.Failf("%s is not a destination, a colon and a demand", text.Quote(entry))
			return false
		}
		*row = rows.Row{Line: r.s.Line(), Cells: append(row.Cells[:0], r.origin, bytes.TrimSpace(destination), bytes.TrimSpace(demand))}
		return true
	}
	return false
}

func (r *reader) Err() error { return r.s.Err() }

func (r *reader) Close() error { return nil }
