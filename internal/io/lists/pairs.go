package lists

import (
	"bytes"
	"cmp"
	"io"
	"iter"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// Pair is a row of a pair list.
type Pair struct {
	Source, Target Endpoint
	Line           int
	// Err is what is wrong with this row, if anything. The endpoints then hold
	// only Label and IsPoint, and the rows after it can still be read.
	Err error
}

// Pairs yields the rows of a pair list or a Moving AI scenario, each as soon as
// its line has arrived. Without a header the first two columns hold the ids.
// Other columns are ignored. An error beside a Pair means that the list cannot
// be read further, and is the last thing yielded. A good row of ids allocates
// nothing.
func Pairs(r io.Reader, g *graph.Graph, opts Options) iter.Seq2[Pair, error] {
	return func(yield func(Pair, error) bool) {
		l := &list{Options: opts, g: g, ifPoints: "if the rows are points, call the columns from_lon, from_lat, to_lon and to_lat"}
		if err := l.pairs(r, func(p Pair) bool { return yield(p, nil) }); err != nil {
			yield(Pair{}, l.placed(err))
		}
	}
}

func (l *list) pairs(r io.Reader, yield func(Pair) bool) error {
	lines, err := l.lines(r)
	if err != nil {
		return err
	}
	if first := string(bytes.Join(bytes.Fields(lines.Peek()[:min(len(lines.Peek()), 32)]), []byte{' '})); !l.isVertex("version") &&
		(first == "version 1" || first == "version 1.0") {
		return l.scenario(lines, yield)
	}
	if err := l.start(lines, rows.Config{Cells: 2, IsHeader: l.namesPair, Live: true}); err != nil {
		return err
	}
	source, target := l.pairPlaces()
	for l.t.Next() {
		p := Pair{Line: l.t.Line()}
		var sourceErr, targetErr error
		p.Source, sourceErr = l.endpoint(source)
		p.Target, targetErr = l.endpoint(target)
		if err := cmp.Or(sourceErr, targetErr); err != nil {
			p.Source = Endpoint{Label: l.label(source), IsPoint: source.point != nil}
			p.Target = Endpoint{Label: l.label(target), IsPoint: target.point != nil}
			p.Err = l.placed(err)
		}
		if !yield(p) {
			return nil
		}
	}
	return l.t.Err()
}

func (l *list) namesPair(cells []string) bool {
	_, _, points := columns.FindEndpoints(cells)
	return points || l.namesEndpoints(cells)
}

func (l *list) pairPlaces() (source, target place) {
	source.what, target.what = "source", "target"
	source.id, target.id, _ = columns.Endpoints(l.t.Header)
	if from, to, ok := columns.FindEndpoints(l.t.Header); ok && l.wantsPoints(source.id) {
		source.point, target.point = &from, &to
		if source.id < 0 {
			if source.id = columns.Find(l.t.Header, "id", "name", "label"); source.id < 0 {
				source.id = l.labelColumn()
			}
			target.id = source.id
		}
	} else {
		source.id, target.id = l.endpoints()
	}
	return source, target
}

// scenario reads the rows that follow a Moving AI "version 1" line:
//
//	BUCKET MAP WIDTH HEIGHT START-X START-Y GOAL-X GOAL-Y LENGTH
func (l *list) scenario(lines *text.Lines, yield func(Pair) bool) error {
	const columns = 9
	lines.Next()
	var words [][]byte
	var source, target []byte
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		words = words[:0]
		for word := range bytes.FieldsSeq(line[max(0, len(line)-text.MaxID):]) {
			words = append(words, word)
		}
		if len(words) == 0 {
			continue
		}
		p := Pair{Line: lines.Number()}
		if len(words) < columns {
			p.Err = l.placed(text.Errorf(p.Line, "a scenario has %d values in a row, not %d", columns, len(words)))
		} else {
			at := words[len(words)-5:] // The map's name may have spaces.
			source = append(append(append(source[:0], at[0]...), ':'), at[1]...)
			target = append(append(append(target[:0], at[2]...), ':'), at[3]...)
			p = l.cells(source, target, p.Line)
		}
		if !yield(p) {
			return nil
		}
	}
	return lines.Err()
}

func (l *list) cells(source, target []byte, line int) Pair {
	from, sourceErr := l.find(source, line)
	to, targetErr := l.find(target, line)
	if err := cmp.Or(sourceErr, targetErr); err != nil {
		return Pair{Endpoint{Label: string(source)}, Endpoint{Label: string(target)}, line, l.placed(err)}
	}
	return Pair{Source: Endpoint{Vertex: from}, Target: Endpoint{Vertex: to}, Line: line}
}
