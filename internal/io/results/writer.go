// Package results writes answers as CSV, JSON lines or GeoJSON. A Writer belongs
// to one goroutine, formats many rows on all processors, and allocates nothing
// for a row without a path.
package results

import (
	"context"
	"io"
	"runtime"
	"sync"
	"time"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// The formats.
const (
	CSV     = "csv"
	JSON    = "json"
	GeoJSON = "geojson"
)

// The rows in a piece of text: enough to make a few hundred kilobytes, which
// stay in a processor's cache.
const (
	pieceRows     = 1 << 12
	piecePathRows = 1 << 5
)

// Options says what to write.
type Options struct {
	Format  string
	Paths   bool // write each path's vertices and edges
	Lengths bool // write the second quantity
	Steps   bool // write directions; in CSV, a record for each step in place of the row
	RawIDs  bool // do not guard CSV cells against spreadsheets
	OnEarth bool // positions are longitudes and latitudes
}

// Place is an end of a path, and how the user gave it.
type Place struct {
	Vertex graph.Vertex // zero if the place is bad
	// Name is what a list calls a point, or an id that is not in the graph.
	Name    string
	IsPoint bool
	Snap    float64 // from the point to Vertex
	Err     error   // what is wrong with the place, in a call that keeps going
	Kept    *Kept   // nil unless its list's columns are kept
	// Island is nil unless a point lies apart from the main part of the graph.
	Island *Island
}

// Island is what is known of a point that lies apart.
type Island struct {
	Point []float64
	// Ashore is the nearest place on the mainland, or zero if none is near.
	Ashore graph.Vertex
	Snap   float64 // from the point to Ashore
}

// IsPlain reports whether the place's vertex tells all about it.
func (p *Place) IsPlain() bool { return !p.IsPoint && p.Name == "" && p.Err == nil && p.Kept == nil }

// Row is an answer, and how its ends were given.
type Row struct {
	pipeline.Result
	From, To Place
	// Line is what GeoJSON draws: nothing, a point or a line.
	Line  [][]float64
	Steps []pipeline.Step
}

// Listed returns a path and its edges as they are written, where a point along an edge goes
// by the id of the nearer end. If the path passes that end anyway, it is listed once.
func Listed(r *pipeline.Result) ([]graph.Vertex, []int) {
	path, edges := r.Path, r.Edges
	isBeside := func(point, next graph.Vertex) bool {
		return layout.Ref(point).Edge() != 0 && layout.Ref(point).Index() == layout.Ref(next).Index()
	}
	if len(edges) > 0 && isBeside(path[0], path[1]) {
		path, edges = path[1:], edges[1:]
	}
	if last := len(edges); last > 0 && isBeside(path[last], path[last-1]) {
		path, edges = path[:last], edges[:last-1]
	}
	return path, edges
}

// Rows is many answers, which several goroutines may read at once.
type Rows interface {
	Len() int
	// Row fills in answer i.
	Row(i int, row *Row)
}

// Slice is Rows that are all in memory.
type Slice []Row

// Len implements Rows.
func (s Slice) Len() int { return len(s) }

// Row implements Rows.
func (s Slice) Row(i int, row *Row) { *row = s[i] }

// Writer writes rows. Each reaches the output soon after it is written, and
// always whole.
type Writer struct {
	encoder
	out     *output
	started bool
	line    []byte // scratch
}

// NewWriter returns a Writer of answers on g. Close it when done.
func NewWriter(w io.Writer, g *graph.Graph, options Options) *Writer {
	return &Writer{encoder: encoder{Options: options, graph: g}, out: newOutput(w)}
}

// ExpectPoints makes room in CSV for names and snap distances, even if the
// first row has no point. It must come before that row.
func (w *Writer) ExpectPoints(expect bool) { w.points = expect }

// Row writes one answer.
func (w *Writer) Row(r *Row) error {
	if w.started {
		return w.write(w.appendLaterRow(w.line[:0], r))
	}
	w.points = w.points || r.From.IsPoint || r.To.IsPoint
	return w.write(w.appendRow(w.appendStart(w.line[:0]), r))
}

// Rows writes the first count of some answers.
func (w *Writer) Rows(ctx context.Context, rows Rows, count int) error {
	if count == 0 {
		return nil
	}
	var first Row // which may decide the header
	rows.Row(0, &first)
	if err := w.Row(&first); err != nil {
		return err
	}
	size := pieceRows
	if w.Paths || w.Format == GeoJSON {
		size = piecePathRows
	}
	return w.inPieces(ctx, count-1, size, func(e *encoder, dst []byte, start, end int) []byte {
		var row Row
		for i := start; i < end; i++ {
			rows.Row(1+i, &row)
			dst = e.appendLaterRow(dst, &row)
		}
		return dst
	})
}

// Trip writes a row for each leg. In JSON, several legs make one object.
func (w *Writer) Trip(total *Row, legs []Row) error {
	if w.Format == JSON && len(legs) > 1 {
		return w.write(w.appendTrip(w.line[:0], total, legs))
	}
	return w.Each(legs)
}

// Each writes a few rows one by one, so that their directions are numbered in order.
func (w *Writer) Each(rows []Row) error {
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
	return w.out.close()
}

// Waited returns the time that single rows have waited for a slow output.
func (w *Writer) Waited() time.Duration { return w.out.waitedFor() }

func (w *Writer) write(line []byte) error {
	w.line, w.started = line, true
	return w.out.write(line)
}

// inPieces cuts count items into pieces of a size, and has all processors encode
// them. It returns once they are encoded; their writing goes on behind the
// caller's next work.
func (w *Writer) inPieces(ctx context.Context, count, size int, encode func(e *encoder, dst []byte, start, end int) []byte) error {
	w.out.flush()
	var claiming sync.Mutex
	next := 0
	// claim returns the next piece and its first item, or nil if there is none.
	claim := func() (*piece, int) {
		claiming.Lock()
		defer claiming.Unlock()
		if next >= count || ctx.Err() != nil || w.out.err.Load() != nil {
			return nil, 0
		}
		next += size
		return w.out.reserve(), next - size
	}
	var encoders sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), (count+size-1)/size) {
		encoders.Go(func() {
			e := w.fork()
			for p, start := claim(); p != nil; p, start = claim() {
				p.text = encode(e, p.text, start, min(start+size, count))
				p.finish()
			}
		})
	}
	encoders.Wait()
	if err := w.out.err.Load(); err != nil || next >= count {
		return err
	}
	return ctx.Err()
}
