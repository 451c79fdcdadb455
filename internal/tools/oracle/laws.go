package oracle

import (
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/rules"
)

// laws applies a graph's rules to a route, one arc at a time and as plainly as can be.
type laws struct {
	graph   *layout.Graph
	rules   rules.Rules
	binding bool
	runs    map[[2]uint32][]int // by their first two vertices
	delays  map[uint32][]rules.Delay
	barrier map[uint32]bool
	local   map[uint32]bool
	pocket  map[uint32]bool
}

// history is all that the rules need to know of a route that is on an arc.
type history struct {
	arc, tail uint32
	// The route ends with the first matched vertices of a run, if that is more than two.
	run, matched int32
	// hasTravelled means that it has used a through edge, and hasArrived a local one since.
	hasTravelled, hasArrived bool
}

// unmoved is the history of a route that has taken no arc.
var unmoved = history{arc: layout.None}

func newLaws(g *layout.Graph) *laws {
	l := &laws{graph: g, binding: g.MindsTurns(), runs: map[[2]uint32][]int{}, delays: map[uint32][]rules.Delay{}}
	if l.binding {
		l.rules = *g.Rules
	}
	for i, run := range l.rules.Runs {
		first := [2]uint32(run.Vertices)
		l.runs[first] = append(l.runs[first], i)
	}
	for _, delay := range l.rules.Delays {
		l.delays[delay.Vertex] = append(l.delays[delay.Vertex], delay)
	}
	l.barrier = setOf(l.rules.Barriers)
	l.local = setOf(l.rules.LocalEdges)
	l.pocket = setOf(l.rules.PocketEdges)
	return l
}

func setOf(list []uint32) map[uint32]bool {
	set := make(map[uint32]bool, len(list))
	for _, x := range list {
		set[x] = true
	}
	return set
}

func (l *laws) head(arc uint32) uint32 { return l.graph.Topology.Out.Heads[arc] }

// take returns the history after an arc that leaves v, and the cost of turning onto it,
// which is +Inf if that is illegal. A route that has stopped at v obeys only the runs there.
func (l *laws) take(h history, v, arc uint32, stopped bool) (history, float64) {
	next := history{arc: arc, tail: v}
	var cost float64
	var named bool
	if h != unmoved {
		cost, named = l.matchRuns(h, &next)
	}
	if !stopped {
		next.hasTravelled, next.hasArrived = h.hasTravelled, h.hasArrived
		cost += l.passing(h.tail, v, l.head(arc), named)
	}
	if !l.use(&next) {
		cost = math.Inf(1)
	}
	return next, cost
}

// use notes the kind of edge that a route is now on, and reports whether it may be.
func (l *laws) use(h *history) bool {
	switch edge := l.graph.Topology.Out.Edges[h.arc]; {
	case l.local[edge]:
		h.hasArrived = h.hasTravelled
	case !l.pocket[edge]:
		h.hasTravelled = true
		return !h.hasArrived
	}
	return true
}

// matchRuns compares every run with the end of a route that goes on to next. It returns
// their cost and whether one asks for this turn, and notes the longest unfinished match.
func (l *laws) matchRuns(h history, next *history) (cost float64, named bool) {
	trail := []uint32{h.tail, next.tail, l.head(next.arc)}
	if h.matched > 0 {
		trail = append(slices.Clone(l.rules.Runs[h.run].Vertices[:h.matched]), l.head(next.arc))
	}
	for ; len(trail) >= 3; trail = trail[1:] {
		last := len(trail) - 1
		for _, i := range l.runs[[2]uint32(trail)] {
			run := l.rules.Runs[i]
			if len(run.Vertices) < len(trail) || !slices.Equal(run.Vertices[:last], trail[:last]) {
				continue
			}
			follows := run.Vertices[last] == trail[last]
			completes := follows && len(run.Vertices) == len(trail)
			switch {
			case run.Kind == rules.Mandatory && !follows, run.Kind == rules.Banned && completes:
				cost = math.Inf(1)
			case run.Kind == rules.Priced && completes:
				cost += run.Cost
				named = true
			case run.Kind == rules.Mandatory:
				named = true
			}
			if follows && !completes && next.matched == 0 {
				next.run, next.matched = int32(i), int32(len(trail))
			}
		}
	}
	return cost, named
}

// passing returns the cost of going through v, apart from the runs.
func (l *laws) passing(from, v, to uint32, named bool) float64 {
	if l.barrier[v] {
		return math.Inf(1)
	}
	var cost float64
	for _, delay := range l.delays[v] {
		if delay.From == from || delay.From == rules.Anywhere {
			cost += delay.Cost
		}
	}
	if from == to {
		onward := l.graph.Topology.Out.Neighbours(v)
		canGoOn := slices.Min(onward) != slices.Max(onward)
		if l.binding && canGoOn && !named && l.countNeighbours(v) == 2 {
			return math.Inf(1)
		}
		return cost + l.rules.UTurnDelay
	}
	if len(l.rules.AngleDelays) > 0 && l.graph.Geometry.Dims == 2 && l.countNeighbours(v) > 2 {
		cost += l.angleDelay(from, v, to)
	}
	return cost
}

func (l *laws) countNeighbours(v uint32) int {
	all := slices.Concat(l.graph.Topology.Out.Neighbours(v), l.graph.Topology.In.Neighbours(v))
	slices.Sort(all)
	return len(slices.Compact(all))
}

func (l *laws) angleDelay(from, v, to uint32) float64 {
	geometry := &l.graph.Geometry
	bearing := func(w uint32) float64 {
		east, north := geometry.Toward(geometry.Point(v), geometry.Point(w))
		if east == 0 && north == 0 {
			return math.NaN()
		}
		return math.Atan2(east, north)
	}
	// Clockwise from the way back, a left turn is a quarter and straight on a half.
	share := math.Mod((bearing(to)-bearing(from))/(2*math.Pi)+1, 1)
	if math.IsNaN(share) {
		share = 0.5
	}
	if share > 1-tolerance/(2*math.Pi) {
		share = 0
	}
	table := l.rules.AngleDelays
	var delay float64
	for i, cost := range table {
		delay += cost * max(0, 1-math.Abs(share*float64(len(table)-1)-float64(i)))
	}
	return delay
}
