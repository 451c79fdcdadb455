package service

import (
	"io"
	"iter"
	"os"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/parallel"
	"github.com/ppsp-pipe/ppsp/internal/core/spatial"
	"github.com/ppsp-pipe/ppsp/internal/io/lists"
	"github.com/ppsp-pipe/ppsp/loader"
)

// pointPairsAhead is how many pairs of a file have their points snapped together: enough
// that neighbours share the cache, in a few megabytes.
const pointPairsAhead = 1 << 14

// listedEnd is an end in a row of a list, and where its place goes.
type listedEnd struct {
	*lists.Endpoint
	line  int
	fault error // of the row
	place *Place
}

// resolve finds the place for an end, unless its row has a fault already.
func (q *Query) resolve(e listedEnd, file string) {
	if !e.IsPoint || e.fault != nil {
		*e.place = Place{Vertex: e.Vertex, Name: e.Label, IsPoint: e.IsPoint, Err: e.fault}
		return
	}
	var err error
	*e.place, err = q.endAt(q.Snapping, e.Label, []float64{e.X, e.Y})
	if err != nil {
		e.place.Err = &loader.ParseError{File: file, Line: e.line, Err: err}
	}
}

// resolveAll resolves many ends on all processors, and neighbours one after another,
// since a snap mostly waits for memory. Then it warns of the far ones, in their order.
func (q *Query) resolveAll(ends []listedEnd, file string) {
	coords := make([]float64, 2*len(ends))
	for i, e := range ends {
		if e.fault == nil {
			coords[2*i], coords[2*i+1] = e.X, e.Y
		}
	}
	order := spatial.HilbertOrder(coords)
	parallel.For(len(order), func(from, to int) {
		for _, i := range order[from:to] {
			q.resolve(ends[i], file)
		}
	})
	for i, e := range ends {
		q.warnIfFar(q.Snapping, e.place, coords[2*i:2*i+2])
	}
}

// listedPair is a row of a list of pairs, with its places.
type listedPair struct {
	lists.Pair
	from, to Place
}

func (p *listedPair) ends() [2]listedEnd {
	return [...]listedEnd{{&p.Source, p.Line, p.Err, &p.from}, {&p.Target, p.Line, p.Err, &p.to}}
}

// listedPairs yields the rows of a list, each valid until the next. It reads ahead only
// in a file with points, whose rows nobody is waiting to write.
func (q *Query) listedPairs(in io.Reader, options lists.Options) iter.Seq2[*listedPair, error] {
	return func(yield func(*listedPair, error) bool) {
		atHand := isRegular(in)
		var row listedPair
		var ahead []listedPair
		var fault error
		for row.Pair, fault = range lists.Pairs(in, q.Graph, options) {
			if fault != nil {
				break
			}
			if len(ahead) == 0 && (!atHand || !row.Source.IsPoint && !row.Target.IsPoint) {
				for _, e := range row.ends() {
					q.resolve(e, options.Name)
					q.warnIfFar(q.Snapping, e.place, []float64{e.X, e.Y})
				}
				if !yield(&row, nil) {
					return
				}
				continue
			}
			row.Kept = slices.Clone(row.Kept)
			ahead = append(ahead, row)
			if len(ahead) == pointPairsAhead {
				if !q.yieldResolved(ahead, options.Name, yield) {
					return
				}
				ahead = ahead[:0]
			}
		}
		if q.yieldResolved(ahead, options.Name, yield) && fault != nil {
			yield(nil, fault)
		}
	}
}

// yieldResolved resolves some rows and yields them. It reports whether to go on.
func (q *Query) yieldResolved(rows []listedPair, file string, yield func(*listedPair, error) bool) bool {
	ends := make([]listedEnd, 0, 2*len(rows))
	for i := range rows {
		both := rows[i].ends()
		ends = append(ends, both[:]...)
	}
	q.resolveAll(ends, file)
	for i := range rows {
		if !yield(&rows[i], nil) {
			return false
		}
	}
	return true
}

func isRegular(in io.Reader) bool {
	file, isFile := in.(*os.File)
	if !isFile {
		return false
	}
	info, err := file.Stat()
	return err == nil && info.Mode().IsRegular()
}
