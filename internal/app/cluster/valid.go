package cluster

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/internal/app/cluster/wire"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/messages"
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
	return fmt.Errorf("%w: %s is out of range", wire.ErrMalformed, what)
}

func every[T any](s []T, ok func(T) bool) bool {
	return !slices.ContainsFunc(s, func(x T) bool { return !ok(x) })
}

func below(n int) func(uint32) bool { return func(x uint32) bool { return int64(x) < int64(n) } }

func finite(x float64) bool { return x >= 0 && x <= math.MaxFloat64 }

func checkTask(t *algorithms.Task, g *layout.Graph) error {
	vertex, search := below(g.Vertices), below(len(t.Searches))
	seed := func(s algorithms.Seed) bool { return vertex(s.Vertex) && finite(s.Cost) }
	bounded := t.Bound == algorithms.LineBound && g.Geometry.Dims > 0 || t.Bound == algorithms.LandmarkBound && g.Landmarks.Count > 0
	return valid(len(t.Searches) > 0 && len(t.Searches) <= maxSearches && int64(t.VertexLimit) <= int64(g.Vertices) &&
		(len(t.Pairs) == 0 && len(t.Searches) == 1 && (t.Exhaust || len(t.Goals) > 0) || len(t.Pairs) > 0 && len(t.Goals) == 0) &&
		t.Rule <= algorithms.HalfRule && t.Stepper <= algorithms.BellmanFord &&
		finite(t.Delta) && finite(t.InitialBucketWidth) && t.InitialBucketWidth > 0 && t.Limit > 0 && t.Targets <= len(t.Goals) && (t.Parents || !t.Paths) &&
		every(t.Goals, func(g algorithms.Goal) bool {
			return vertex(g.Vertex) && below(t.Targets)(g.Question) && finite(g.Cost)
		}) &&
		every(t.Pairs, func(p algorithms.Pair) bool { return search(p.A) && search(p.B) && p.A != p.B }) &&
		every(t.Searches, func(s algorithms.Search) bool {
			return len(s.Roots) > 0 && every(s.Roots, seed) && every(s.Targets, seed) && s.Lazy >= 0 && s.Lazy <= 1 &&
				(s.Potential == algorithms.NoPotential || s.Potential <= algorithms.BalancedPotential && bounded && len(s.Targets) > 0)
		}), "a task")
}

func checkOrder(o *messages.Order, t *algorithms.Task, g *layout.Graph) error {
	vertex, search := below(g.Vertices), below(len(t.Searches))
	return valid(len(o.Steps) == len(t.Searches) && every(o.Closed, below(t.Questions())) &&
		every(o.Walks, func(w messages.Walk) bool { return t.Paths && search(w.Search) && vertex(w.Vertex) }) &&
		every(o.Steps, func(s messages.Step) bool { // Dense steps need shared memory.
			return s.Action <= messages.Retire && s.Action != messages.Publish && s.Action != messages.Pull
		}), "an order")
}

func checkBatch(b *messages.Batch, t *algorithms.Task, owned func(uint32) bool, g *layout.Graph) error {
	vertex, search, end := below(g.Vertices), below(len(t.Searches)), uint32(0)
	return valid(every(b.Runs, func(r messages.Run) bool {
		start := end
		end = r.End
		return search(r.Search) && start <= end
	}) && int(end) == len(b.Items) && every(b.Items, func(r messages.Relaxation) bool {
		return vertex(r.Vertex) && vertex(r.Parent) && owned(r.Vertex) && finite(r.Distance)
	}), "a batch")
}

func checkReport(r *messages.Report, t *algorithms.Task, g *layout.Graph) error {
	vertex, question, end := below(g.Vertices), below(t.Questions()), uint32(0)
	return valid(every(r.Meetings, func(m messages.Meeting) bool { return question(m.Question) && vertex(m.Vertex) && finite(m.Distance) }) &&
		every(r.Trails, func(trail messages.Trail) bool {
			start := end
			end = trail.End
			return question(trail.ID/2) && start <= end && (trail.Next == messages.None || vertex(trail.Next))
		}) && int(end) == len(r.Hops) && validHops(r.Hops, g) &&
		every(r.Pages, func(p messages.Page) bool { return validPage(p, t, g) }), "a report")
}

func validPage(p messages.Page, t *algorithms.Task, g *layout.Graph) bool {
	from := p.First % messages.PageSize
	if !below(len(t.Searches))(p.Search) || int64(p.First)+int64(p.Count) > int64(g.Vertices) || p.Count > messages.PageSize-from ||
		(p.Parents != nil) != t.Parents || (p.Edges != nil) != t.Parents {
		return false
	}
	for i := range uint32(messages.PageSize) {
		if math.IsInf(p.Labels[i].Distance(), 1) {
			continue
		}
		if i < from || i >= from+p.Count ||
			t.Parents && p.Parents[i] != messages.None && !validHop(messages.Hop{Vertex: p.Parents[i], Edge: p.Edges[i]}, g) {
			return false
		}
	}
	return true
}

func checkOutcome(o *coordinator.Outcome, questions int, g *layout.Graph) error {
	return valid(len(o.Answers) == questions && every(o.Answers, func(a coordinator.Answer) bool {
		return a.Meeting == messages.None ||
			below(g.Vertices)(a.Meeting) && finite(a.Distance) && validHops(a.Hops[0], g) && validHops(a.Hops[1], g)
	}), "an answer")
}

func validHops(hops []messages.Hop, g *layout.Graph) bool {
	return every(hops, func(h messages.Hop) bool { return validHop(h, g) })
}

func validHop(h messages.Hop, g *layout.Graph) bool {
	return below(g.Vertices)(h.Vertex) && h.Edge > 0 && (g.Lengths == nil || below(g.Lengths.Len())(h.Edge-1))
}
