package cluster

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/internal/app/cluster/wire"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/messages"
)

// The shard, the coordinator and the solvers trust their input. These checks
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

func validSeeds(seeds []solver.Seed, g *layout.Graph) bool {
	return every(seeds, func(s solver.Seed) bool { return below(g.Vertices)(s.Vertex) && finite(s.Cost) && finite(s.Length) })
}

func checkTask(t *algorithms.Task, g *layout.Graph) error {
	isSearch := below(len(t.Searches))
	oneSided := len(t.Pairs) == 0 && len(t.Searches) == 1 && (t.Exhaust || len(t.Goals) > 0)
	twoSided := len(t.Pairs) > 0 && len(t.Goals) == 0
	hasBound := t.Bound == algorithms.LineBound && g.Geometry.Dims > 0 || t.Bound == algorithms.LandmarkBound && g.Landmarks.Count > 0
	validSearch := func(s algorithms.Search) bool {
		canBeGuided := s.Potential <= algorithms.BalancedPotential && hasBound && len(s.Targets) > 0
		validEnds := len(s.Roots) > 0 && validSeeds(s.Roots, g) && validSeeds(s.Targets, g)
		return validEnds && s.Lazy >= 0 && s.Lazy <= 1 && (s.Potential == algorithms.NoPotential || canBeGuided)
	}
	validGoal := func(goal algorithms.Goal) bool {
		return below(g.Vertices)(goal.Vertex) && below(t.Targets)(goal.Question) && finite(goal.Cost)
	}
	validPair := func(p algorithms.Pair) bool { return isSearch(p.A) && isSearch(p.B) && p.A != p.B }
	return cmp.Or(
		valid(oneSided || twoSided, "the kind of task"),
		valid(len(t.Searches) <= maxSearches && every(t.Searches, validSearch), "a search"),
		valid(t.Targets <= len(t.Goals) && every(t.Goals, validGoal), "a goal"),
		valid(every(t.Pairs, validPair), "a pair"),
		valid(int64(t.VertexLimit) <= int64(g.Vertices), "the vertex limit"),
		valid(t.Rule <= algorithms.HalfRule && t.Stepper <= algorithms.BellmanFord && (t.Parents || !t.Paths), "an option"),
		valid(finite(t.Delta) && finite(t.InitialBucketWidth) && t.InitialBucketWidth > 0 && t.Limit > 0, "a step or limit"))
}

func checkOrder(o *messages.Order, t *algorithms.Task, g *layout.Graph) error {
	validWalk := func(w messages.Walk) bool {
		return t.Paths && below(len(t.Searches))(w.Search) && below(g.Vertices)(w.Vertex)
	}
	validStep := func(s messages.Step) bool {
		needsSharedMemory := s.Action == messages.Publish || s.Action == messages.Pull
		return s.Action <= messages.Retire && !needsSharedMemory
	}
	return cmp.Or(
		valid(len(o.Steps) == len(t.Searches) && every(o.Steps, validStep), "a step"),
		valid(every(o.Closed, below(t.Questions())), "a question"),
		valid(every(o.Walks, validWalk), "a walk"))
}

// cutsInOrder reports whether the ends of some pieces ascend to a length.
func cutsInOrder[T any](pieces []T, end func(T) uint32, length int) bool {
	last := uint32(0)
	for _, piece := range pieces {
		if end(piece) < last {
			return false
		}
		last = end(piece)
	}
	return int64(last) == int64(length)
}

func checkBatch(b *messages.Batch, t *algorithms.Task, owned func(uint32) bool, g *layout.Graph) error {
	isVertex := below(g.Vertices)
	validRun := func(r messages.Run) bool { return below(len(t.Searches))(r.Search) }
	validRelaxation := func(r messages.Relaxation) bool {
		return isVertex(r.Vertex) && isVertex(r.Parent) && owned(r.Vertex) && finite(r.Distance)
	}
	return cmp.Or(
		valid(every(b.Runs, validRun) && cutsInOrder(b.Runs, func(r messages.Run) uint32 { return r.End }, len(b.Items)), "a run"),
		valid(every(b.Items, validRelaxation), "a relaxation"))
}

func checkReport(r *messages.Report, t *algorithms.Task, g *layout.Graph) error {
	isVertex := below(g.Vertices)
	isQuestion := below(t.Questions())
	validMeeting := func(m messages.Meeting) bool {
		return isQuestion(m.Question) && isVertex(m.Vertex) && finite(m.Distance)
	}
	validTrail := func(trail messages.Trail) bool { // A question has two walks.
		return isQuestion(trail.ID/2) && (trail.Next == messages.None || isVertex(trail.Next))
	}
	return cmp.Or(
		valid(every(r.Meetings, validMeeting), "a meeting"),
		valid(every(r.Trails, validTrail) && cutsInOrder(r.Trails, func(t messages.Trail) uint32 { return t.End }, len(r.Hops)), "a trail"),
		valid(validHops(r.Hops, g), "a hop"),
		valid(every(r.Pages, func(p messages.Page) bool { return validPage(p, t, g) }), "a page"))
}

func validPage(p messages.Page, t *algorithms.Task, g *layout.Graph) bool {
	from := p.First % messages.PageSize
	inRange := below(len(t.Searches))(p.Search) && int64(p.First)+int64(p.Count) <= int64(g.Vertices) && p.Count <= messages.PageSize-from
	if !inRange || (p.Parents != nil) != t.Parents || (p.Edges != nil) != t.Parents {
		return false
	}
	for i := range uint32(messages.PageSize) {
		if math.IsInf(p.Labels[i].Distance(), 1) {
			continue
		}
		if i < from || i >= from+p.Count {
			return false
		}
		hasParent := t.Parents && p.Parents[i] != messages.None
		if hasParent && !validHop(messages.Hop{Vertex: p.Parents[i], Edge: p.Edges[i]}, g) {
			return false
		}
	}
	return true
}

// decodeEnds returns ends whose seeds are distinct vertices of g.
func decodeEnds(m *wire.Ends, g *layout.Graph) (*solver.Ends, error) {
	ends, err := m.Decode()
	if err != nil {
		return nil, err
	}
	var vertices []uint32
	for i := range ends.Len() {
		end := ends.At(i)
		vertices = vertices[:0]
		for _, seed := range end {
			vertices = append(vertices, seed.Vertex)
		}
		slices.Sort(vertices)
		if !validSeeds(end, g) || len(slices.Compact(vertices)) < len(end) {
			return nil, valid(false, "a seed")
		}
	}
	return ends, nil
}

// cell is one question: its ends, and the place of its answer.
type cell struct {
	source, target solver.End
	place          int
}

func checkAnswers(a *solver.Answers, count int, cellAt func(int) cell, options solver.Options, g *layout.Graph) error {
	complete := len(a.Distances) == count && (!options.Lengths || len(a.Lengths) == count) && (!options.Paths || len(a.Paths) == count)
	if !complete || !options.Paths {
		return valid(complete, "the number of answers")
	}
	for i, path := range a.Paths {
		if path == nil && a.Distances[i] >= options.Limit {
			continue
		}
		c := cellAt(i)
		if path == nil || !hasSeed(c.source, path.Start) || !hasSeed(c.target, path.Last()) || !validHops(path.Hops, g) {
			return valid(false, "a path")
		}
	}
	return nil
}

func checkParents(t solver.Tree, root solver.End, g *layout.Graph) error {
	seeds := map[uint32]bool{}
	for _, seed := range root {
		seeds[seed.Vertex] = true
	}
	for v := range t.Reached() {
		parent, hasParent := t.Parent(v)
		if hasParent && !validHop(parent, g) || !hasParent && !seeds[v] {
			return valid(false, "a parent")
		}
	}
	return nil
}

func hasSeed(end solver.End, vertex uint32) bool {
	return slices.ContainsFunc(end, func(seed solver.Seed) bool { return seed.Vertex == vertex })
}

func validHops(hops []messages.Hop, g *layout.Graph) bool {
	return every(hops, func(h messages.Hop) bool { return validHop(h, g) })
}

func validHop(h messages.Hop, g *layout.Graph) bool {
	return below(g.Vertices)(h.Vertex) && h.Edge >= 1 && h.Edge <= lastEdge(g)
}

// lastEdge bounds the edge ids. A part lacks the arcs of the others, but its lengths are of all.
func lastEdge(g *layout.Graph) uint32 {
	switch {
	case g.Part.Count == 0:
		return g.Topology.LastEdge()
	case g.Lengths != nil:
		return uint32(g.Lengths.Len())
	}
	return math.MaxUint32
}
