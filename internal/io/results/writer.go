// Package results writes answers as CSV, JSON lines or GeoJSON. A Writer
// belongs to one goroutine, and allocates nothing for a row without a path.
package results

import (
	"errors"
	"io"
	"math"
	"runtime"
	"strconv"
	"time"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/places"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// The formats.
const (
	CSV     = "csv"
	JSON    = "json"
	GeoJSON = "geojson"
)

// Options says what to write.
type Options struct {
	Format  string
	Paths   bool // write each path's vertices and edges
	Lengths bool // write the second quantity
	RawIDs  bool // do not guard CSV cells against spreadsheets
	// Dots draws a row in GeoJSON as its target alone, unless it has a path.
	Dots bool
}

// NeedsPaths reports whether the engine must find paths for this output.
func (o Options) NeedsPaths() bool { return o.Paths || o.Lengths || o.Format == GeoJSON && !o.Dots }

// Row is an answer, and how its endpoints were given.
type Row struct {
	pipeline.Result
	From, To places.Place
}

// Writer writes rows. Each reaches the output soon after it is written, and
// always whole.
type Writer struct {
	Options
	graph   *graph.Graph
	out     *promptWriter
	points  bool // CSV has the columns for points
	started bool

	line, cell, id []byte // scratch
}

// NewWriter returns a Writer of answers on g, or says why g cannot give what
// opts asks for. Close it when done.
func NewWriter(w io.Writer, g *graph.Graph, opts Options) (*Writer, error) {
	switch info := g.Info(); {
	case opts.Format == GeoJSON && info.Dimensions < 2:
		return nil, errors.New("GeoJSON needs a graph with coordinates; give them with --coords")
	case opts.Lengths && !info.HasLengths:
		return nil, errors.New("the graph's edges carry no second quantity; name its column with --length")
	}
	return &Writer{Options: opts, graph: g, out: newPromptWriter(w)}, nil
}

// ExpectPoints makes room in CSV for names and snap distances, even if the
// first row has no point. It must come before that row.
func (w *Writer) ExpectPoints(expect bool) { w.points = expect }

// Row writes one answer.
func (w *Writer) Row(r *Row) error {
	line := w.line[:0]
	if !w.started {
		w.points = w.points || r.From.IsPoint || r.To.IsPoint
		line = w.appendStart(line)
	} else if w.Format == GeoJSON {
		line = append(line, ',')
	}
	switch w.Format {
	case JSON:
		line = append(w.appendObject(line, r), '\n')
	case GeoJSON:
		line = w.appendFeature(append(line, '\n'), r)
	default:
		line = w.appendCSV(line, r)
	}
	return w.write(line)
}

// Trip writes a row for each leg. In JSON, several legs make one object.
func (w *Writer) Trip(trip pipeline.Trip, legs []Row) error {
	if w.Format == JSON && len(legs) > 1 {
		return w.write(append(w.appendTrip(w.line[:0], trip, legs), '\n'))
	}
	return w.Rows(legs)
}

// Rows writes some answers.
func (w *Writer) Rows(rows []Row) error {
	for i := range rows {
		if err := w.Row(&rows[i]); err != nil {
			return err
		}
	}
	return nil
}

// Close leaves the output well-formed and flushes it. If there was no row, it
// writes an empty table when complete is set, and otherwise nothing.
func (w *Writer) Close(complete bool) error {
	line := w.line[:0]
	if complete && !w.started {
		line = w.appendStart(line)
	}
	if w.Format == GeoJSON && (complete || w.started) {
		line = append(line, "\n]}\n"...)
	}
	_ = w.write(line) // The error sticks.
	return w.out.flush()
}

// Waited returns the time spent so far in handing bytes to the output.
func (w *Writer) Waited() time.Duration { return w.out.waitedFor() }

func (w *Writer) write(line []byte) error {
	w.line, w.started = line, true
	return w.out.write(line)
}

func (w *Writer) appendStart(dst []byte) []byte {
	switch w.Format {
	case JSON:
		return dst
	case GeoJSON:
		return append(dst, `{"type":"FeatureCollection","features":[`...)
	}
	return w.appendHeader(dst)
}

// idOf returns the id of v, valid until the next call; none for the zero Vertex.
func (w *Writer) idOf(v graph.Vertex) []byte {
	arrays := layout.Of(w.graph)
	w.id = w.id[:0]
	if index, ok := arrays.Resolve(layout.Ref(v)); ok {
		w.id = arrays.AppendID(w.id, index)
	}
	runtime.KeepAlive(w.graph)
	return w.id
}

// endID is idOf for an end of a row, where a bad id is given as it was written.
func (w *Writer) endID(v graph.Vertex, given *places.Place) []byte {
	if len(w.idOf(v)) == 0 && !given.IsPoint {
		w.id = append(w.id, given.Name...)
	}
	return w.id
}

// snapOf returns a snap distance to six digits, or NaN if nothing was snapped.
func snapOf(p *places.Place) float64 {
	if !p.IsPoint || p.Vertex == (graph.Vertex{}) {
		return math.NaN()
	}
	var digits [24]byte
	rounded, _ := strconv.ParseFloat(string(strconv.AppendFloat(digits[:0], p.Snap, 'e', 5, 64)), 64)
	return rounded
}

// lengthOf returns the second quantity, or NaN if there is no path.
func lengthOf(r *Row) float64 {
	if r.Status != pipeline.OK {
		return math.NaN()
	}
	return r.Length
}

// appendNumber appends the shortest text that reads back as a finite x. Whole
// numbers are written in full.
func appendNumber(dst []byte, x float64) []byte {
	switch size := math.Abs(x); {
	case size < 1<<53 && x == math.Floor(x):
		return strconv.AppendInt(dst, int64(x), 10)
	case size < 1e-6:
		return strconv.AppendFloat(dst, x, 'e', -1, 64)
	}
	return strconv.AppendFloat(dst, x, 'f', -1, 64)
}

func appendEdges(dst []byte, edges []int, separator byte) []byte {
	for i, edge := range edges {
		if i > 0 {
			dst = append(dst, separator)
		}
		dst = strconv.AppendInt(dst, int64(edge), 10)
	}
	return dst
}
