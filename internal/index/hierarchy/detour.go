package hierarchy

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy/minplus"
)

const (
	// mostDetourArcs is how many changed arcs a detour takes on. With more, the overlay
	// is so much of the hierarchy that A* under a Bound does as well.
	mostDetourArcs = 64
	// popsBetweenChecks is about a millisecond of a detour, so that cancelling is prompt.
	popsBetweenChecks = 1 << 10
)

// ErrNoDetour is the error of a Detour on a version that differs in any other way.
var ErrNoDetour = errors.New("the changes are more than a few dearer edges")

// Detour answers one pair on g, a version in which a few arcs are dearer than the
// index has them, or closed, in far less time than a repair would take. It writes
// answer 0 and returns how many vertices it scanned, or fails with ErrNoDetour. Among
// paths of one weight it may take any.
func (x *Index) Detour(ctx context.Context, g *layout.Graph, source, target solver.End, options solver.Options, out *solver.Answers) (scanned int, err error) {
	if g.Topology != x.graph.Topology {
		return 0, ErrNoDetour
	}
	return x.metric.detour(ctx, g, source, target, options, out)
}

// overlay is a small graph with the distances of the changed one. Its nodes are the
// ancestors of the seeds and of the changed arcs. The other vertices fall into subtrees,
// the cells, in which nothing has changed, and a path crosses a cell from one head of its
// root to another. So the overlay's arcs are the shortcuts between nodes:
//
//   - If the middle of a shortcut is in a cell, its weight still holds.
//   - Otherwise that weight is only a lower bound, and the shortcut is in doubt. Its true
//     weight is the best way through a cell, or along an arc of the graph.
//
// A* runs on the overlay, with the old distances to the target as its potential. A
// doubt is settled only when its bound comes to the top of the queue, which few do.
type overlay[W lane] struct {
	*metric[W] // the index's shortcuts, beside the arcs of the changed graph
	potential  *lazyField[W]

	nodeOf []uint32 // by rank, the place in nodes, or none
	ranks  []uint32
	nodes  []node
	// borders and doubts hold linked lists, each ended by place 0.
	borders []border
	doubts  []doubtfulArc
	queue   queue
	scanned int
}

type node struct {
	distance float64 // of the best path that is in no doubt
	key      float64 // of its live entry in the queue
	finish   float64 // the cost of the target's seed here, or +Inf
	arrival  arrival
	// borders lists the cells that it is a head of, and doubts the shortcuts to it
	// that might lower its distance.
	borders, doubts  uint32
	changed, settled bool
}

// arrival is the last step of a path in the overlay.
type arrival struct {
	from    uint32 // a node, or none at the start
	weighed bool   // the step is not the stored shortcut,
	middle  uint32 // but goes by this rank, or along an arc of the graph if none
}

type border struct{ root, cell, next uint32 }

type doubtfulArc struct {
	bound      float64
	from, next uint32
}

func (m *metric[W]) detour(ctx context.Context, g *layout.Graph, source, target solver.End, options solver.Options, out *solver.Answers) (scanned int, err error) {
	dearer := *m
	dearer.graph = g
	var changed []uint32 // the lower end of each arc
	for difference := range g.Metric.Diff(m.graph.Metric) {
		if difference.New < difference.Old || len(changed) == mostDetourArcs {
			return 0, ErrNoDetour
		}
		dearer.numbers.change(difference.Old, difference.New)
		changed = append(changed, min(m.Rank[g.Topology.Tail(difference.Arc)], m.Rank[g.Topology.Out.Heads[difference.Arc]]))
	}
	if !m.suits(dearer.numbers) {
		return 0, ErrNoDetour
	}
	o, idle := m.overlays.Get().(*overlay[W])
	if !idle {
		o = &overlay[W]{potential: newLazyField(m), nodeOf: slices.Repeat([]uint32{none}, m.Vertices())}
	}
	o.metric, o.potential.metric = &dearer, m
	defer func() {
		o.metric, o.potential.metric, o.potential.side = nil, nil, nil // It must not keep a version alive.
		m.overlays.Put(o)
	}()
	o.lay(changed, source, target)
	last, distance, err := o.search(ctx, source, options.Limit)
	if err != nil {
		return o.scanned, err
	}
	total{distance: distance}.write(out, 0)
	if options.Paths {
		out.Paths[0] = nil
	}
	if last == none || !options.Paths && !options.Lengths {
		return o.scanned, nil
	}
	return o.scanned, o.describe(last, source, target, out)
}

// lay finds the nodes and the cells.
func (o *overlay[W]) lay(changed []uint32, source, target solver.End) {
	for _, r := range o.ranks {
		o.nodeOf[r] = none
	}
	leaves := o.sortedRanks(o.sortedRanks(slices.Clone(changed), source), target)
	o.ranks = o.AppendAncestors(o.ranks[:0], leaves, none)
	o.nodes = o.nodes[:0]
	for number, r := range o.ranks {
		o.nodeOf[r] = uint32(number)
		o.nodes = append(o.nodes, node{distance: math.Inf(1), key: math.Inf(1), finish: math.Inf(1)})
	}
	for _, r := range changed {
		o.nodes[o.nodeOf[r]].changed = true
	}
	for _, seed := range target {
		o.nodes[o.nodeOf[o.Rank[seed.Vertex]]].finish = seed.Cost
	}
	o.borders, o.doubts = append(o.borders[:0], border{}), append(o.doubts[:0], doubtfulArc{})
	for _, r := range o.ranks {
		for end := r; end > o.Lowest[r]; end = o.Lowest[end-1] { // Each child ends where the next starts.
			if o.nodeOf[end-1] == none {
				o.addCell(end - 1)
			}
		}
	}
	o.potential.Reset(target, true)
}

func (o *overlay[W]) addCell(root uint32) {
	cell := uint32(len(o.borders))
	for _, head := range o.HeadsOf(root) {
		n := &o.nodes[o.nodeOf[head]]
		o.borders = append(o.borders, border{root, cell, n.borders})
		n.borders = uint32(len(o.borders) - 1)
	}
}

// search returns the node at which the best path ends, or none, and its distance.
func (o *overlay[W]) search(ctx context.Context, source solver.End, limit float64) (last uint32, best float64, err error) {
	o.queue, o.scanned = o.queue[:0], 0
	for _, seed := range source {
		o.reach(o.nodeOf[o.Rank[seed.Vertex]], seed.Cost, arrival{from: none})
	}
	last, best = none, math.Inf(1)
	for pops := 0; len(o.queue) > 0 && o.queue[0].key < min(best, limit); pops++ {
		if pops%popsBetweenChecks == 0 && ctx.Err() != nil {
			return none, best, ctx.Err()
		}
		top := o.queue.pop()
		n := &o.nodes[top.number]
		if n.settled || top.key != n.key {
			continue
		}
		if top.key < n.distance+o.potential.at(o.ranks[top.number]) {
			o.settleDoubts(top.number)
			continue
		}
		n.settled = true
		if n.distance+n.finish < best {
			last, best = top.number, n.distance+n.finish
		}
		o.scan(top.number)
		o.scanned++
	}
	if best >= limit { // The search stopped short, so there may be a better one.
		return none, math.Inf(1), nil
	}
	return last, best, nil
}

func (o *overlay[W]) reach(number uint32, distance float64, by arrival) {
	if n := &o.nodes[number]; distance < n.distance {
		n.distance, n.arrival = distance, by
		o.enqueue(number, distance+o.potential.at(o.ranks[number]))
	}
}

func (o *overlay[W]) enqueue(number uint32, key float64) {
	if n := &o.nodes[number]; key < n.key {
		n.key = key
		o.queue.push(number, key)
	}
}

// scan follows the shortcuts from a node to the others, upward and downward.
func (o *overlay[W]) scan(from uint32) {
	r, distance := o.ranks[from], o.nodes[from].distance
	weights, middles := o.sides[up].weights(r), o.sides[up].middles(r)
	for i, head := range o.HeadsOf(r) {
		to := o.nodeOf[head]
		if sum := distance + minplus.Widen(weights[i]); sum < o.nodes[to].distance {
			o.follow(from, to, sum, middles[i])
		}
	}
	tails, places := o.Below(r)
	for i := len(tails) - 1; i >= 0; i-- {
		tail := tails[i]
		to := o.nodeOf[tail]
		if to == none { // It is the root of a cell, which has most of the tails.
			for lowest := o.Lowest[tail]; i > 0 && tails[i-1] >= lowest; {
				i--
			}
			continue
		}
		if o.nodes[to].settled {
			continue
		}
		if sum := distance + minplus.Widen(o.sides[down].weights(tail)[places[i]]); sum < o.nodes[to].distance {
			o.follow(from, to, sum, o.sides[down].middles(tail)[places[i]])
		}
	}
}

func (o *overlay[W]) follow(from, to uint32, distance float64, middle uint32) {
	n := &o.nodes[to]
	switch {
	case n.settled:
	case middle == none && !o.nodes[min(from, to)].changed, middle != none && o.nodeOf[middle] == none:
		o.reach(to, distance, arrival{from: from})
	default:
		o.doubts = append(o.doubts, doubtfulArc{distance, from, n.doubts})
		n.doubts = uint32(len(o.doubts) - 1)
		o.enqueue(to, o.doubtKey(to, distance))
	}
}

// doubtKey puts a doubt just behind its ties. If the path that the shortcut stands for is
// still open, the search then finds it first, node by node, and the doubt lapses.
func (o *overlay[W]) doubtKey(to uint32, bound float64) float64 {
	return (bound + o.potential.at(o.ranks[to])) * float64(o.slack)
}

// settleDoubts weighs the doubtful shortcuts to a node, and queues it by its true distance.
func (o *overlay[W]) settleDoubts(to uint32) {
	n := &o.nodes[to]
	for ; n.doubts != 0; n.doubts = o.doubts[n.doubts].next {
		if doubt := o.doubts[n.doubts]; doubt.bound < n.distance {
			best := o.weigh(doubt.from, to)
			o.reach(to, o.nodes[doubt.from].distance+minplus.Widen(best.weight), arrival{doubt.from, true, best.number})
		}
	}
	n.key = math.Inf(1)
	o.enqueue(to, n.distance+o.potential.at(o.ranks[to]))
}

// weigh returns the best way between two nodes that passes no other.
func (o *overlay[W]) weigh(from, to uint32) choice[W] {
	tail, head, d := shortcutBetween(o.ranks[from], o.ranks[to])
	best := o.bestArc(tail, head, d)
	best.number = none
	a, b := o.nodes[from].borders, o.nodes[to].borders
	for a != 0 && b != 0 {
		first, second := o.borders[a], o.borders[b]
		if first.cell == second.cell {
			o.offerTriangles(&best, tail, head, d, first.root)
		}
		if first.cell >= second.cell {
			a = first.next
		}
		if second.cell >= first.cell {
			b = second.next
		}
	}
	return best
}

// describe writes the path that ends at a node, and its length.
func (o *overlay[W]) describe(last uint32, source, target solver.End, out *solver.Answers) error {
	nodes := []uint32{last}
	for from := o.nodes[last].arrival.from; from != none; from = o.nodes[from].arrival.from {
		nodes = append(nodes, from)
	}
	slices.Reverse(nodes)
	w := o.acquire(false)
	defer w.release()
	w.hops, w.hopWeights = w.hops[:0], w.hopWeights[:0]
	for _, number := range nodes[1:] {
		by := o.nodes[number].arrival
		from, to := o.ranks[by.from], o.ranks[number]
		var err error
		switch {
		case !by.weighed:
			err = w.unpack(from, to)
		case by.middle != none:
			err = w.unpack(from, by.middle, to)
		default:
			err = w.appendArc(from, to)
		}
		if err != nil {
			return err
		}
	}
	path := w.finishPath(o.ranks[nodes[0]], out.Distances[0])
	if out.Paths != nil {
		out.Paths[0] = path
	}
	if out.Lengths != nil {
		out.Lengths[0] = seedLength(source, path.Start) + seedLength(target, o.Vertex[o.ranks[last]])
		for _, hop := range path.Hops {
			out.Lengths[0] += solver.EdgeLength(o.graph, hop.Edge)
		}
	}
	return nil
}

func seedLength(end solver.End, v uint32) float64 {
	return end[slices.IndexFunc(end, func(seed solver.Seed) bool { return seed.Vertex == v })].Length
}
