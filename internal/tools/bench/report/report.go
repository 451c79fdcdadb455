// Package report holds the results of a benchmark, and writes them as text,
// JSON and plots. Its values are for one goroutine at a time.
package report

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode/utf8"
)

// Report is one run of the benchmark.
type Report struct {
	Header Header   `json:"header"`
	Suites []*Suite `json:"suites"`
}

// Header says what was measured, on what and how.
type Header struct {
	Machine  Machine `json:"machine"`
	Graph    string  `json:"graph,omitempty"`
	Settings string  `json:"settings"`
}

// Suite is the results of one experiment.
type Suite struct {
	Name    string   `json:"name"`
	Seconds float64  `json:"seconds"` // of wall time, with set-up and checking
	Tables  []Table  `json:"tables"`
	Figures []Figure `json:"figures"`
	Notes   []string `json:"notes,omitempty"`
	Charts  []Chart  `json:"-"`
}

// Table has a number in every column of every row.
type Table struct {
	Title   string   `json:"title"`
	Columns []string `json:"columns"`
	Rows    []Row    `json:"rows"`
}

// Add appends a row, and returns it.
func (t *Table) Add(name string, values ...float64) *Row {
	t.Rows = append(t.Rows, Row{Name: name, Values: values})
	return &t.Rows[len(t.Rows)-1]
}

// Greatest returns the row with the greatest value in a column. There must be a row.
func (t *Table) Greatest(column int) Row {
	return slices.MaxFunc(t.Rows, func(a, b Row) int { return cmp.Compare(a.Values[column], b.Values[column]) })
}

// Seconds is the name of a column of times.
const Seconds = "seconds"

// Row is one line of a Table.
type Row struct {
	Name   string    `json:"name"`
	Values []float64 `json:"values"`
	// CutOff means that the run was abandoned: it takes at least this long.
	CutOff bool `json:"cut_off,omitempty"`
	// Scaled means that the time is scaled from that of a shorter list.
	Scaled bool `json:"scaled,omitempty"`
}

// Figure is a headline number, most often a ratio of two times.
type Figure struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
	// Bound means that one of the two runs was abandoned.
	Bound bool `json:"bound,omitempty"`
	// Scaled means that one of the two times is scaled from that of a shorter list.
	Scaled bool `json:"scaled,omitempty"`
}

// WriteText writes the header for people.
func (h *Header) WriteText(w io.Writer) error {
	text := fmt.Sprintf("machine:  %v\nsettings: %s\n", h.Machine, h.Settings)
	if h.Graph != "" {
		text += "graph:    " + h.Graph + "\n"
	}
	_, err := io.WriteString(w, text)
	return err
}

// WriteText writes the suite for people.
func (s *Suite) WriteText(w io.Writer) error {
	out := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintf(out, "\n== %s (%.1f s)\n", s.Name, s.Seconds)
	for _, t := range s.Tables {
		t.write(out)
	}
	fmt.Fprintln(out)
	for _, f := range s.Figures {
		remarks := remark(f.Bound, " (a bound: one run was cut off)") + remark(f.Scaled, " (scaled from a sample)")
		fmt.Fprintf(out, "  %s\t  %s%s\n", Number(f.Value), f.Name, remarks)
	}
	for _, note := range s.Notes {
		fmt.Fprintf(out, "note: %s\n", note)
	}
	return out.Flush()
}

func (t *Table) write(out io.Writer) {
	width := 0
	for _, row := range t.Rows {
		width = max(width, utf8.RuneCountInString(row.Name))
	}
	fmt.Fprintf(out, "\n%s\n%*s\t", t.Title, width, "")
	for _, column := range t.Columns {
		if column == Seconds {
			column = "time"
		}
		fmt.Fprint(out, column, "\t")
	}
	for _, row := range t.Rows {
		fmt.Fprintf(out, "\n%-*s\t", width, row.Name)
		for i, value := range row.Values {
			if t.Columns[i] == Seconds {
				fmt.Fprint(out, duration(value), "\t")
			} else {
				fmt.Fprint(out, Number(value), "\t")
			}
		}
		fmt.Fprint(out, remark(row.CutOff, "  cut off"), remark(row.Scaled, "  scaled"))
	}
	fmt.Fprintln(out)
}

func remark(applies bool, text string) string {
	if applies {
		return text
	}
	return ""
}

// Number gives three significant digits, and large or whole numbers in full.
func Number(x float64) string {
	if x >= 100 || x == math.Floor(x) {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strings.TrimSuffix(fmt.Sprintf("%#.3g", x), ".")
}

func duration(seconds float64) string {
	units := []string{"s", "ms", "µs", "ns"}
	for seconds < 1 && len(units) > 1 {
		seconds *= 1000
		units = units[1:]
	}
	return Number(seconds) + " " + units[0]
}

// WriteJSON writes the report as one object.
func (r *Report) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(r)
}

func (r *Report) writeText(w io.Writer) error {
	err := r.Header.WriteText(w)
	for _, s := range r.Suites {
		err = errors.Join(err, s.WriteText(w))
	}
	return err
}

// Save writes bench.txt, bench.json and an SVG file for each chart into a
// folder that exists.
func (r *Report) Save(folder string) error {
	save := func(name string, write func(io.Writer) error) error {
		file, err := os.Create(filepath.Join(folder, name))
		if err != nil {
			return err
		}
		return errors.Join(write(file), file.Close())
	}
	err := errors.Join(save("bench.txt", r.writeText), save("bench.json", r.WriteJSON))
	for _, s := range r.Suites {
		for _, chart := range s.Charts {
			err = errors.Join(err, save(chart.Name+".svg", chart.writeSVG))
		}
	}
	return err
}
