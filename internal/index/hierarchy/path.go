package hierarchy

import (
	"fmt"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index"
)

// errNoPath can only come from a stored index whose numbers do not fit its graph.
var errNoPath = fmt.Errorf("%w: a shortcut stands for no path", index.ErrDamaged)

// negligible is the share of a distance under which a hop may be part of a loop that
// costs nothing but rounding.
const negligible = 1e-9

// path returns the arcs of a route.
func (w *workspace[W]) path(best route) (*solver.Path, error) {
	stops, err := w.trace(best)
	if err != nil {
		return nil, err
	}
	w.hops, w.hopWeights = w.hops[:0], w.hopWeights[:0]
	if err := w.unpack(stops...); err != nil {
		return nil, err
	}
	return w.finishPath(best.from, best.distance), nil
}

// finishPath returns the path from a rank along hops.
func (w *workspace[W]) finishPath(from uint32, distance float64) *solver.Path {
	hops := w.withoutLoops(w.Vertex[from], w.hops, negligible*distance)
	return &solver.Path{Start: w.Vertex[from], Hops: slices.Clone(hops)}
}

// trace returns the ranks at which a route changes shortcuts, with both of its ends.
func (w *workspace[W]) trace(best route) ([]uint32, error) {
	w.stops = w.stops[:0]
	if !w.climb(best.from, best.depth, up) {
		return nil, errNoPath
	}
	rise := len(w.stops) - 1
	w.stops = w.stops[:rise] // The other climb ends at the meeting too.
	if !w.climb(best.to, best.depth, down) {
		return nil, errNoPath
	}
	slices.Reverse(w.stops[rise:])
	return w.stops, nil
}

// climb appends to stops the best way between r and its ancestor at the depth goal.
// It makes the choices of the label of r again, for that one entry.
func (w *workspace[W]) climb(r uint32, goal int, d direction) bool {
	side, start, at := w.sides[d], len(w.stops), r
	if !w.isTransit(r) {
		label := w.label(r, d, true)
		last := w.walk(r, side, true)
		if goal < int(w.Depth[last]) {
			at = w.bestHead(last, w.walkedTo(last), label, goal, side)
		}
		for at != none && !w.isTransit(at) && int(w.Depth[at]) > goal {
			at = w.Parent[at]
		}
		if at == none {
			return false
		}
		for stop := at; stop != r; stop = w.walked.via[w.Depth[stop]] {
			w.stops = append(w.stops, stop)
		}
	}
	w.stops = append(w.stops, r)
	slices.Reverse(w.stops[start:])
	for int(w.Depth[at]) > goal {
		at = w.bestHead(at, side.row(at).vector, w.transitLabel(at, side), goal, side)
		if at == none {
			return false
		}
		w.stops = append(w.stops, at)
	}
	return true
}

// bestHead returns the head of r, a transit vertex, from which a label got its entry
// at the depth goal, given the cost of each head.
func (w *workspace[W]) bestHead(r uint32, costs, label vector[W], goal int, side *side[W]) uint32 {
	best := noChoice[W]()
	heads := w.HeadsOf(r)
	for i, depth := range w.DepthsOf(r) {
		if int(depth) < goal {
			break
		}
		if !w.ties(costs.Weights[i], min(label.Weights[depth], label.Weights[goal])) {
			continue
		}
		onward := w.transitLabel(heads[i], side)
		w.offer(&best, costs.Weights[i]+onward.Weights[goal], costs.Length(i)+onward.Length(goal), heads[i])
		if best.weight <= label.Weights[goal] && best.length <= label.Length(goal) {
			break
		}
	}
	return best.number
}

// unpack replaces each shortcut by its two halves until only arcs are left, and
// appends those to hops.
func (w *workspace[W]) unpack(stops ...uint32) error {
	// No shortcut passes a vertex twice, unless by a rare tie in rounding.
	most := len(w.hops) + 2*len(stops)*w.Vertices()
	pending := w.pending[:0]
	pending = append(pending, stops[1:]...)
	slices.Reverse(pending)
	for from := stops[0]; len(pending) > 0; {
		to := pending[len(pending)-1]
		tail, head, d := shortcutBetween(from, to)
		place, ok := w.Place(tail, head)
		if !ok || len(w.hops) > most {
			return errNoPath
		}
		if middle := w.sides[d].middles(tail)[place]; middle != none {
			pending = append(pending, middle)
			continue
		}
		if err := w.appendArc(from, to); err != nil {
			return err
		}
		from, pending = to, pending[:len(pending)-1]
	}
	w.pending = pending
	return nil
}

// appendArc appends the graph's best arc between two ranks to hops.
func (w *workspace[W]) appendArc(from, to uint32) error {
	arc := w.bestArc(shortcutBetween(from, to))
	if arc.number == none {
		return errNoPath
	}
	w.hops = append(w.hops, solver.Hop{Vertex: w.Vertex[to], Edge: arc.number})
	w.hopWeights = append(w.hopWeights, arc.weight)
	return nil
}

// withoutLoops cuts the loops out of a path. Only hops of at most the weight free
// can make one, so only the vertices in a run of those are remembered.
func (w *workspace[W]) withoutLoops(start uint32, hops []solver.Hop, free float64) []solver.Hop {
	kept, at := hops[:0], start
	seen := w.positions // how many hops had been kept on reaching each vertex
	for i, hop := range hops {
		if float64(w.hopWeights[i]) > free {
			if len(seen) > 0 {
				clear(seen)
			}
			kept, at = append(kept, hop), hop.Vertex
			continue
		}
		seen[at] = len(kept)
		if position, ok := seen[hop.Vertex]; ok {
			for _, undone := range kept[position:] {
				delete(seen, undone.Vertex)
			}
			kept = kept[:position]
		} else {
			kept = append(kept, hop)
		}
		at = hop.Vertex
	}
	clear(seen)
	return kept
}
