package algorithms

import (
	"math"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/prefetch"
)

// activeTerms is how many of the landmarks' terms a search uses: those that
// best bound its own pair. More would cost more time than they save.
const activeTerms = 6

// term is one triangle inequality. With x = sign × a vertex's entry in column,
// ahead - x bounds the way still to go, and x - behind the way already come.
type term struct {
	column              int
	sign, ahead, behind float64
}

// termsFor returns the terms of a leg, choosing them at first use. The two
// searches of a pair choose the same ones.
func (p *Potential) termsFor(l leg) *[activeTerms]term {
	if len(p.terms) <= l.number*activeTerms {
		p.terms = appendTerms(p.terms, &p.graph.Landmarks, l)
	}
	return (*[activeTerms]term)(p.terms[l.number*activeTerms:])
}

func appendTerms(terms []term, marks *layout.Landmarks, l leg) []term {
	from, to := l.behind, l.ahead
	if l.backward {
		from, to = to, from
	}
	var best [activeTerms]int // With too few terms, the first is repeated.
	var bounds [activeTerms]float64
	for i := range bounds {
		bounds[i] = math.Inf(-1)
	}
	for t := range 2 * marks.Count {
		bound := marks.Term(t, from, to)
		for i := range best {
			if bound > bounds[i] {
				copy(best[i+1:], best[i:])
				copy(bounds[i+1:], bounds[i:])
				best[i], bounds[i] = t, bound
				break
			}
		}
	}
	for _, t := range best {
		column, sign := t%marks.Width, 1.0
		if (t < marks.Count) == l.backward {
			sign = -1
		}
		at := func(v uint32) float64 { return sign * marks.Distances.At(int(v)*marks.Width+column) }
		terms = append(terms, term{column, sign, at(l.ahead), at(l.behind)})
	}
	return terms
}

func landmarkBound(marks *layout.Landmarks, terms *[activeTerms]term, l leg, vertices []uint32, out []float64) {
	switch distances := marks.Distances.(type) {
	case column.Values[uint8]:
		landmarkLoop(marks, distances, terms, l, vertices, out)
	case column.Values[uint16]:
		landmarkLoop(marks, distances, terms, l, vertices, out)
	case column.Values[uint32]:
		landmarkLoop(marks, distances, terms, l, vertices, out)
	case column.Values[float32]:
		landmarkLoop(marks, distances, terms, l, vertices, out)
	case column.Values[float64]:
		landmarkLoop(marks, distances, terms, l, vertices, out)
	}
}

func landmarkLoop[N column.Number](marks *layout.Landmarks, distances []N, terms *[activeTerms]term, l leg, vertices []uint32, out []float64) {
	aheadScale, behindScale := marks.Scale, 0.0
	if l.balanced {
		aheadScale, behindScale = marks.Scale/2, marks.Scale/2
	}
	prefetch.Rows(distances, marks.Width, vertices)
	for i, v := range vertices {
		row := distances[int(v)*marks.Width:][:marks.Width]
		var ahead, behind int64 // As integers, the bits of floats give max(0, x) without a branch.
		for j := range terms {
			t := &terms[j]
			x := t.sign * float64(row[t.column])
			ahead = max(ahead, int64(math.Float64bits(t.ahead-x)))
			behind = max(behind, int64(math.Float64bits(x-t.behind)))
		}
		out[i] = aheadScale*math.Float64frombits(uint64(ahead)) - behindScale*math.Float64frombits(uint64(behind))
	}
}
