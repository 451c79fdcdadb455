package service

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/radix"
	"github.com/ppsp-pipe/ppsp/internal/io/lists"
	"github.com/ppsp-pipe/ppsp/internal/road/selection"
	"github.com/ppsp-pipe/ppsp/loader"
)

var errNoSpeeds = errors.New("speeds need a graph whose weights are seconds and whose lengths are metres, such as a map read with --weight time")

// RoadChange closes or restores some roads, or sets their speed.
type RoadChange struct {
	selection.Roads
	Action layout.Action
	KMH    float64 // with layout.Reweight; 0 closes until the next speed
}

// Reach is what a RoadChange has covered.
type Reach struct {
	Arcs int
	// With a point, these are the ends of its edge, and how far that passes from it.
	Tail, Head graph.Vertex
	Gap        float64
}

// ChangeRoads makes the changes, in order. The error is as that of Apply.
func (q *Query) ChangeRoads(ctx context.Context, list ...RoadChange) ([]Reach, error) {
	defer runtime.KeepAlive(q.Graph)
	edits := newArcEdits(q.Graph, 0)
	reaches := make([]Reach, len(list))
	for i, c := range list {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		arcs, gap, err := q.findRoads(c)
		if err != nil {
			return nil, &graph.ChangeError{Index: i, Err: err}
		}
		for _, arc := range arcs {
			edits.set(i, arc, c.Action, c.KMH)
		}
		tail, head := edits.ends(arcs[0])
		reaches[i] = Reach{len(arcs), tail, head, gap}
	}
	return reaches, q.applyEdits(ctx, edits)
}

func (q *Query) applyEdits(ctx context.Context, edits *arcEdits) error {
	if edits.keptClosed > 0 {
		q.warnf("skipped %d speeds for closed edges, which stay closed until they are restored", edits.keptClosed)
	}
	return q.applyFrom(ctx, edits.changes, edits.items)
}

func (q *Query) findRoads(c RoadChange) ([]selection.Arc, float64, error) {
	if c.Action == layout.Reweight && !q.takesSpeeds() {
		return nil, 0, errNoSpeeds
	}
	if c.Point != nil {
		// A point that would be refused as a stop is a mistake here too.
		if _, err := q.Near(q.Snapping, 1, c.Point...); err != nil {
			return nil, 0, err
		}
	}
	return q.finder.Find(c.Roads)
}

func (q *Query) takesSpeeds() bool {
	return layout.Of(q.Graph).Origin.WeightUnit == "s" && q.LengthsAreMetres()
}

// SpeedList sets the speeds in a traffic file, and returns how many rows it has used.
// It skips the rows for roads that the graph lacks, with a warning, unless that is all.
func (q *Query) SpeedList(ctx context.Context, in io.Reader, options lists.Options) (used int, err error) {
	defer runtime.KeepAlive(q.Graph)
	if !q.takesSpeeds() {
		return 0, &loader.ParseError{File: options.Name, Err: errNoSpeeds}
	}
	speeds, err := lists.Speeds(in, q.Graph, options)
	if err != nil {
		return 0, err
	}
	edits := newArcEdits(q.Graph, len(speeds))
	var firstSkipped *loader.ParseError
	var arcs []selection.Arc
	for _, row := range inMemoryOrder(speeds) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		s := &speeds[row]
		arcs, err = q.appendArcsOf(arcs[:0], s)
		if err != nil {
			if firstSkipped == nil || s.Line < firstSkipped.Line {
				firstSkipped = &loader.ParseError{File: options.Name, Line: s.Line, Err: err}
			}
			continue
		}
		used++
		for _, arc := range arcs {
			edits.set(int(row), arc, layout.Reweight, s.KMH)
		}
	}
	if firstSkipped != nil && used == 0 {
		return 0, fmt.Errorf("no row is of a road in the graph: %w", firstSkipped)
	}
	if firstSkipped != nil {
		q.warnf("skipped %d of %d rows of speeds, first %v", len(speeds)-used, len(speeds), firstSkipped)
	}
	err = q.applyEdits(ctx, edits)
	return used, atLine(err, options.Name, func(i int) int { return speeds[i].Line })
}

// inMemoryOrder returns the numbers of the rows, ordered as their nodes lie in memory,
// which saves a cache miss at every later step. Rows of one edge keep their order.
func inMemoryOrder(speeds []lists.Speed) []uint32 {
	keys := make([]uint32, len(speeds))
	for i := range speeds {
		keys[i] = min(layout.Ref(speeds[i].From).Index(), layout.Ref(speeds[i].To).Index())
	}
	return radix.Order(keys)
}

var errNoStep = errors.New("no edge runs from the first node to the second")

// appendArcsOf appends the arcs that a row of speeds covers, or says why it has none.
func (q *Query) appendArcsOf(arcs []selection.Arc, s *lists.Speed) ([]selection.Arc, error) {
	if s.Way != nil || s.Street != "" {
		found, _, err := q.finder.Find(selection.Roads{Way: s.Way, Street: s.Street})
		return append(arcs, found...), err
	}
	g := layout.Of(q.Graph)
	tail, hasTail := g.Resolve(layout.Ref(s.From))
	head, hasHead := g.Resolve(layout.Ref(s.To))
	if hasTail && hasHead {
		arcs = q.finder.AppendBetween(arcs, tail, head)
	}
	if len(arcs) == 0 {
		return arcs, errNoStep
	}
	return arcs, nil
}

// arcEdits collects changes to arcs, of which the last for each arc counts. It holds
// at most twice as many as the graph has arcs, however often a list names a long street.
type arcEdits struct {
	graph   *layout.Graph
	places  map[uint32]int // by arc, in the two lists; nil while they are short
	changes []graph.Change
	items   []int // that each change stems from
	// keptClosed counts the speeds that were left out, since their arcs are closed.
	keptClosed int
}

func newArcEdits(g *graph.Graph, room int) *arcEdits {
	return &arcEdits{graph: layout.Of(g), changes: make([]graph.Change, 0, room), items: make([]int, 0, room)}
}

// metresPerSecond is the speed of 1 km/h.
const metresPerSecond = 1000.0 / 3600

func (e *arcEdits) ends(arc selection.Arc) (tail, head graph.Vertex) {
	return graph.Vertex(e.graph.Ref(arc.Tail)), graph.Vertex(e.graph.Ref(e.graph.Topology.Out.Heads[arc.Number]))
}

func (e *arcEdits) set(item int, arc selection.Arc, action layout.Action, kmh float64) {
	tail, head := e.ends(arc)
	edge := int(e.graph.Topology.Out.Edges[arc.Number])
	var change graph.Change
	switch {
	case action == layout.Restore:
		change = graph.RestoreEdge(tail, head)
	case action == layout.Close:
		change = graph.CloseEdge(tail, head)
	case !e.graph.TakesSpeed(arc.Tail, arc.Number):
		e.keptClosed++
		return
	case kmh == 0:
		change = graph.Change(layout.EditEdges(layout.Halt, layout.Ref(tail), layout.Ref(head), 0))
	default:
		change = graph.SetWeight(tail, head, e.graph.Lengths.At(edge-1)/(kmh*metresPerSecond))
	}

	place := e.placeOf(arc)
	if place == len(e.changes) {
		e.changes = append(e.changes, graph.Change{})
		e.items = append(e.items, 0)
	}
	e.changes[place], e.items[place] = change.OnlyEdge(edge), item
}

// placeOf returns where in the lists a change to an arc goes. That is their end until
// they are as long as the graph has arcs; only from then on is it worth finding repeats.
func (e *arcEdits) placeOf(arc selection.Arc) int {
	if len(e.changes) < e.graph.Topology.Arcs() {
		return len(e.changes)
	}
	key := arc.Number
	if !e.graph.Directed {
		key = e.graph.Topology.Out.Edges[arc.Number] // Both arcs of the edge change together.
	}
	if e.places == nil {
		e.places = map[uint32]int{}
	}
	if _, seen := e.places[key]; !seen {
		e.places[key] = len(e.changes)
	}
	return e.places[key]
}
