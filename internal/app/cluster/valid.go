package cluster

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/protocol"
)

// The shard, the coordinator and the engine trust their input. These checks
// stand between them and the wire: every index is in range, and every number is
// one that their loops can take. They cannot tell a lie from the truth.

// maxSearches is far more than the planner puts in a task.
const maxSearches = 1024

var errCustomBound = errors.New("a custom heuristic cannot be sent to workers")

func valid(ok bool, what string) error {
	if ok {
		return nil
	}
	return fmt.Errorf("%w: %s is out of range", protocol.ErrMalformed, what)
}

func every[T any](s []T, ok func(T) bool) bool {
	return !slices.ContainsFunc(s, func(x T) bool { return !ok(x) })
}

func below(n int) func(uint32) bool { return func(x uint32) bool { return int64(x) < int64(n) } }

func finite(x float64) bool { return x >= 0 && x <= math.MaxFloat64 }

func checkTask(t *protocol.Task, g *layout.Graph) error {
	vertex, search := below(g.Vertices), below(len(t.Searches))
	bounded := t.Bound == protocol.LineBound && g.Geometry.Dims > 0 || t.Bound == protocol.LandmarkBound && g.Landmarks.Count > 0
	return valid(len(t.Searches) > 0 && len(t.Searches) <= maxSearches && int64(t.Span) <= int64(g.Vertices) &&
		(len(t.Pairs) == 0 && len(t.Searches) == 1 && (t.Exhaust || len(t.Goals) > 0) || len(t.Pairs) > 0 && len(t.Goals) == 0) &&
		algorithms.Rule(t.Rule) <= algorithms.HalfRule && algorithms.Stepper(t.Stepper) <= algorithms.BellmanFord &&
		finite(t.Delta) && finite(t.Grain) && t.Grain > 0 && t.Limit > 0 && every(t.Goals, vertex) &&
		every(t.Pairs, func(p protocol.Pair) bool { return search(p.A) && search(p.B) && p.A != p.B }) &&
		every(t.Searches, func(s protocol.Search) bool {
			return len(s.Roots) > 0 && every(s.Roots, vertex) && every(s.Aims, vertex) && s.Lazy >= 0 && s.Lazy <= 1 &&
				(s.Guide == protocol.Blind || s.Guide <= protocol.Balanced && bounded && len(s.Aims) > 0)
		}), "a task")
}

func checkOrder(o *protocol.Order, t *protocol.Task, g *layout.Graph) error {
	vertex, search := below(g.Vertices), below(len(t.Searches))
	return valid(len(o.Steps) == len(t.Searches) && every(o.Closed, below(t.Questions())) &&
		every(o.Walks, func(w protocol.Walk) bool { return t.Paths && search(w.Search) && vertex(w.Vertex) }) &&
		every(o.Steps, func(s protocol.Step) bool { // Dense steps need shared memory.
			return s.Action <= protocol.Retire && s.Action != protocol.Publish && s.Action != protocol.Pull
		}), "an order")
}

func checkBatch(b *protocol.Batch, t *protocol.Task, owned func(uint32) bool, g *layout.Graph) error {
	vertex, search, end := below(g.Vertices), below(len(t.Searches)), uint32(0)
	return valid(every(b.Runs, func(r protocol.Run) bool {
		start := end
		end = r.End
		return search(r.Search) && start <= end
	}) && int(end) == len(b.Items) && every(b.Items, func(r protocol.Relaxation) bool {
		return vertex(r.Vertex) && vertex(r.Parent) && owned(r.Vertex) && finite(r.Distance)
	}), "a batch")
}

func checkReport(r *protocol.Report, t *protocol.Task, g *layout.Graph) error {
	vertex, question, end := below(g.Vertices), below(t.Questions()), uint32(0)
	return valid(every(r.Meetings, func(m protocol.Meeting) bool { return question(m.Pair) && vertex(m.Vertex) && finite(m.Distance) }) &&
		every(r.Trails, func(trail protocol.Trail) bool {
			start := end
			end = trail.End
			return question(trail.ID/2) && start <= end && (trail.Next == protocol.None || vertex(trail.Next))
		}) && int(end) == len(r.Hops) && validHops(r.Hops, g) &&
		every(r.Pages, func(p protocol.Page) bool { return validPage(p, t, g) }), "a report")
}

func validPage(p protocol.Page, t *protocol.Task, g *layout.Graph) bool {
	from := p.First % protocol.PageSize
	if !below(len(t.Searches))(p.Search) || int64(p.First)+int64(p.Count) > int64(g.Vertices) || p.Count > protocol.PageSize-from ||
		(p.Parents != nil) != t.Paths || (p.Edges != nil) != t.Paths {
		return false
	}
	for i := range uint32(protocol.PageSize) {
		if math.IsInf(protocol.Distance(p.Labels[i]), 1) {
			continue
		}
		if i < from || i >= from+p.Count ||
			t.Paths && p.Parents[i] != protocol.None && !validHop(protocol.Hop{Vertex: p.Parents[i], Edge: p.Edges[i]}, g) {
			return false
		}
	}
	return true
}

func checkOutcome(o *protocol.Outcome, questions int, g *layout.Graph) error {
	return valid(len(o.Answers) == questions && every(o.Answers, func(a protocol.Answer) bool {
		return a.Meeting == protocol.None ||
			below(g.Vertices)(a.Meeting) && finite(a.Distance) && validHops(a.Hops[0], g) && validHops(a.Hops[1], g)
	}), "an answer")
}

func validHops(hops []protocol.Hop, g *layout.Graph) bool {
	return every(hops, func(h protocol.Hop) bool { return validHop(h, g) })
}

func validHop(h protocol.Hop, g *layout.Graph) bool {
	return below(g.Vertices)(h.Vertex) && h.Edge > 0 && (g.Lengths == nil || below(g.Lengths.Len())(h.Edge-1))
}
