package lists

import (
	"bytes"
	"fmt"
	"io"
	"regexp"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// queryFormat is a benchmark's list of queries, a line each.
type queryFormat struct {
	name   string
	starts *regexp.Regexp
	header []string
	// cells appends the cells of a line, or none if the line is no query.
	cells func(cells, words [][]byte) ([][]byte, error)
}

var queryFormats = []*queryFormat{
	{"scenario", regexp.MustCompile(`^[ \t]*version[ \t]+1(\.0)?[ \t]*([\r\n]|$)`), []string{"source", "target"}, scenarioCells},
	{"p2p", regexp.MustCompile(dimacsComments + `p\s+aux\s+sp\s+p2p\s`), []string{"source", "target"}, dimacsCells("q", 2)},
	{"ss", regexp.MustCompile(dimacsComments + `p\s+aux\s+sp\s+ss\s`), []string{"vertex"}, dimacsCells("s", 1)},
}

const dimacsComments = `^\s*(?:c[^\r\n]*\s+)*`

// queriesIn returns the format of a list that starts with head, or nil.
func (l *list) queriesIn(head []byte) *queryFormat {
	for _, format := range queryFormats {
		if format.starts.Match(head) && (format.name != "scenario" || !l.isVertex("version")) {
			return format
		}
	}
	return nil
}

// scenarioCells reads a Moving AI scenario. After "version 1", each line is:
//
//	BUCKET MAP WIDTH HEIGHT START-X START-Y GOAL-X GOAL-Y LENGTH
func scenarioCells(cells, words [][]byte) ([][]byte, error) {
	const width = 9
	switch {
	case string(words[0]) == "version":
		return cells, nil
	case len(words) < width:
		return cells, fmt.Errorf("a scenario has %d values in a row, not %d", width, len(words))
	}
	at := words[len(words)-5:] // The map's name may have spaces.
	return append(cells, bytes.Join(at[0:2], []byte(":")), bytes.Join(at[2:4], []byte(":"))), nil
}

// dimacsCells reads the queries of the 9th DIMACS challenge: "q SOURCE TARGET" or "s SOURCE".
func dimacsCells(letter string, count int) func(cells, words [][]byte) ([][]byte, error) {
	return func(cells, words [][]byte) ([][]byte, error) {
		switch {
		case words[0][0] == 'c' || string(words[0]) == "p":
			return cells, nil
		case string(words[0]) != letter || len(words) != 1+count:
			return cells, fmt.Errorf("a query in this file is %s and %s", letter, text.Plural(count, "vertex id"))
		}
		return append(cells, words[1:]...), nil
	}
}

func (f *queryFormat) open(r io.Reader) *rows.Table {
	return rows.Unsampled(&queries{format: f, Lines: text.NewLines(r)}, rows.Layout{Kind: f.name, Header: f.header})
}

// queries is the rows.Source of a queryFormat.
type queries struct {
	*text.Lines
	format *queryFormat
	words  [][]byte
}

func (q *queries) Read(row *rows.Row) bool {
	for line, ok := q.Next(); ok; line, ok = q.Next() {
		q.words = slices.AppendSeq(q.words[:0], bytes.FieldsSeq(line[:min(len(line), 2*text.MaxID)]))
		if len(q.words) == 0 {
			continue
		}
		row.Line = q.Number()
		row.Cells, row.Fault = q.format.cells(row.Cells[:0], q.words)
		if len(row.Cells) > 0 || row.Fault != nil {
			return true
		}
	}
	return false
}

func (q *queries) Close() error { return nil }
