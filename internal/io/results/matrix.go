package results

import (
	"context"
	"math"

	"github.com/ppsp-pipe/ppsp/pipeline"
)

// pieceCells is pieceRows for a wide table, whose cells are short.
const pieceCells = 1 << 15

// Band is some whole rows of a matrix. Its Rows are its cells, row by row.
type Band interface {
	Rows
	// Distances returns those from one source: +Inf without a path, and NaN after
	// an error.
	Distances(source int) []float64
	Lengths(source int) []float64
}

// MatrixWriter writes a matrix, band by band. It encodes each place once.
type MatrixWriter struct {
	*Writer
	wide    bool
	targets []Place
	ends    []endText // of the targets
}

// Matrix returns a writer of a row for each pair, or if wide is set, of a CSV
// table with a row for each source. Call ExpectPoints first.
func (w *Writer) Matrix(targets []Place, wide bool) *MatrixWriter {
	return &MatrixWriter{Writer: w, wide: wide, targets: targets}
}

// Band writes the answers from some sources. With paths or in GeoJSON, it may
// be a part of one row.
func (m *MatrixWriter) Band(ctx context.Context, sources []Place, band Band) error {
	if m.Paths || m.Format == GeoJSON {
		return m.Rows(ctx, band, band.Len())
	}
	if !m.started {
		if err := m.start(targetKeys); err != nil {
			return err
		}
	}
	width := len(m.targets)
	if m.wide {
		return m.inPieces(ctx, len(sources), max(1, pieceCells/width), func(e *encoder, dst []byte, start, end int) []byte {
			for i := start; i < end; i++ {
				dst = e.appendLabel(dst, &sources[i])
				dst = csvNotation.appendCells(dst, band.Distances(i))
				dst = append(dst, '\n')
			}
			return dst
		})
	}
	return m.inPieces(ctx, band.Len(), pieceRows, func(e *encoder, dst []byte, start, end int) []byte {
		for i := start / width; i*width < end; i++ {
			e.encodeEnd(&e.from, sourceKeys, &sources[i])
			dst = m.appendPairs(e, dst, band, i, max(start-i*width, 0), min(end-i*width, width))
		}
		return dst
	})
}

// start writes the header, and encodes the targets as one end of a row.
func (m *MatrixWriter) start(keys *endKeys) error {
	if m.wide {
		header := []byte("source")
		for i := range m.targets {
			header = m.appendLabel(append(header, ','), &m.targets[i])
		}
		return m.write(append(header, '\n'))
	}
	m.ends = make([]endText, len(m.targets))
	for i := range m.targets {
		m.encodeEnd(&m.ends[i], keys, &m.targets[i])
	}
	return m.write(m.appendStart(nil))
}

func (e *encoder) encodeEnd(end *endText, keys *endKeys, p *Place) {
	if e.Format == JSON {
		e.jsonEnd(end, keys, p.Vertex, p)
	} else {
		e.csvEnd(end, keys, p.Vertex, p)
	}
}

// appendPairs appends the rows from the source in e.from to a range of targets.
func (m *MatrixWriter) appendPairs(e *encoder, dst []byte, band Band, source, start, end int) []byte {
	distances := band.Distances(source)
	lengths := distances // which nothing reads without Lengths
	if e.Lengths {
		lengths = band.Lengths(source)
	}
	row := new(Row)
	for j := start; j < end; j++ {
		if distances[j] <= math.MaxFloat64 {
			dst = e.appendReached(dst, &e.from, &m.ends[j], distances[j], lengths[j])
		} else { // Only the whole answer says why it has no path.
			band.Row(source*len(m.targets)+j, row)
			dst = e.appendRow(dst, row)
		}
	}
	return dst
}

// appendReached appends the row of two ends that have a path.
func (e *encoder) appendReached(dst []byte, from, to *endText, distance, length float64) []byte {
	if e.Format == JSON {
		return append(e.appendFields(dst, from, to, distance, length, pipeline.OK, nil), '}', '\n')
	}
	return append(e.appendColumns(dst, from, to, distance, length), '\n')
}

// appendLabel appends a place's name, or else its id.
func (e *encoder) appendLabel(dst []byte, p *Place) []byte {
	if p.Name != "" {
		return e.appendText(dst, e.nameOf(p))
	}
	return e.appendText(dst, e.idOf(p.Vertex))
}

// JSONTable is an array of rows of numbers, which is encoded as its cells come.
type JSONTable struct {
	Columns int
	text    []byte
	column  int // of the next cell
}

// Add appends the next cells of a row. One that is infinite or NaN is null.
func (t *JSONTable) Add(cells []float64) {
	if t.column == 0 && len(t.text) > 0 {
		t.text = append(t.text, ',')
	}
	first := len(t.text)
	t.text = jsonNotation.appendCells(t.text, cells)
	if t.column == 0 {
		t.text[first] = '[' // in place of the first cell's comma
	}
	t.column += len(cells)
	if t.column == t.Columns {
		t.text = append(t.text, ']')
		t.column = 0
	}
}

// AddTo makes the table the last field of an encoded object that has others.
// Package json would read the whole table again, which costs more than making it.
func (t *JSONTable) AddTo(object []byte, key string) []byte {
	object = append(object[:len(object)-len("}")], `,"`+key+`":[`...)
	object = append(object, t.text...)
	return append(object, "]}"...)
}
