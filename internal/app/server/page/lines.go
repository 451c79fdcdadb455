package page

import (
	"cmp"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/ways"
)

const (
	rankCount = ways.Motorway + 1
	// maxPoints ends a line, so that its box says where it is.
	maxPoints = 128
	// maxDegree is the most arcs at a vertex that a line passes through. A hub's would be read too often.
	maxDegree = 8
	// Where roads have no class, those at least this fast, in metres a second, stand out.
	mainRoad, highway = 14, 20
)

// The flags of a line.
const (
	oneWay = 1 << iota // from its first point to its last
	tunnel
	ferry
)

// style is how an edge is drawn.
type style struct {
	name  uint32
	rank  ways.Rank
	flags uint8
}

// line is a run of edges that have one style. A browser strokes a few long lines
// much faster than many short ones, and can write a name along them.
type line struct {
	style
	points []uint32
}

// link is the open edges between a vertex and a neighbour that are drawn as one.
type link struct {
	head, edge     uint32
	weight         float64
	leaves, enters bool // the vertex
}

// tracer joins a graph's edges into lines.
type tracer struct {
	graph  *layout.Graph
	names  []string
	styles []style // by way
	drawn  []bool  // by edge
	// bends holds the x and y of each point that is no vertex.
	bends          []float64
	weight, length float64 // of the edges that are drawn
	onward         []link  // scratch
}

func newTracer(g *layout.Graph) *tracer {
	t := &tracer{graph: g, names: []string{""}, drawn: make([]bool, int(g.Topology.LastEdge())+1)}
	numbers := map[string]uint32{"": 0}
	for i := range g.Ways.Len() {
		way := g.Ways.At(i)
		name := cmp.Or(way.Name, way.Ref)
		if _, known := numbers[name]; !known {
			numbers[name] = uint32(len(t.names))
			t.names = append(t.names, name)
		}
		s := style{name: numbers[name], rank: way.Rank()}
		if way.Is(ways.Tunnel) {
			s.flags |= tunnel
		}
		if way.Is(ways.Ferry) {
			s.flags |= ferry
		}
		t.styles = append(t.styles, s)
	}
	return t
}

// lines yields each line once. Its points last until the next.
func (t *tracer) lines(yield func(line) bool) {
	var links []link
	var points []uint32
	for v := range uint32(t.graph.Vertices) {
		links = t.linksOf(links, v)
		for _, first := range links {
			if t.drawn[first.edge] {
				continue
			}
			s := t.styleOf(v, first)
			points = t.follow(append(points[:0], v), first)
			points = t.extend(points, s, first.leaves)
			slices.Reverse(points)
			points = t.extend(points, s, !first.leaves)
			if first.leaves {
				slices.Reverse(points)
			}
			if !yield(line{s, points}) {
				return
			}
		}
	}
}

// extend adds edges of a style to the end of a line, which if it is one-way runs with the traffic or against it.
func (t *tracer) extend(points []uint32, s style, withTraffic bool) []uint32 {
	for len(points) < maxPoints {
		v := points[len(points)-1]
		if max(t.graph.Out.Degree(v), t.graph.In.Degree(v)) > maxDegree {
			break
		}
		t.onward = t.linksOf(t.onward, v)
		next := slices.IndexFunc(t.onward, func(l link) bool {
			return !t.drawn[l.edge] && t.styleOf(v, l) == s && (s.flags&oneWay == 0 || l.leaves == withTraffic)
		})
		if next < 0 {
			break
		}
		points = t.follow(points, t.onward[next])
	}
	return points
}

// follow adds a link of the last point to a line.
func (t *tracer) follow(points []uint32, l link) []uint32 {
	v := points[len(points)-1]
	t.drawn[l.edge] = true
	t.weight += l.weight
	t.length += t.graph.Geometry.Line(v, l.head)
	earlier := len(t.bends) / 2
	t.bends = t.graph.AppendBends(t.bends, l.edge, v)
	for bend := earlier; bend < len(t.bends)/2; bend++ {
		points = append(points, uint32(t.graph.Vertices+bend))
	}
	return append(points, l.head)
}

// linksOf returns the links of v, in the memory of links. The straight edges to one
// neighbour make one link, which goes by the lowest of their ids.
func (t *tracer) linksOf(links []link, v uint32) []link {
	links = t.appendArcs(links[:0], v, false)
	links = t.appendArcs(links, v, true)
	slices.SortFunc(links, func(a, b link) int { return cmp.Or(cmp.Compare(a.head, b.head), cmp.Compare(a.edge, b.edge)) })
	merged := links[:0]
	for _, l := range links {
		last := len(merged) - 1
		if last < 0 || merged[last].head != l.head || !t.coincide(merged[last].edge, l.edge) {
			merged = append(merged, l)
			continue
		}
		merged[last].leaves = merged[last].leaves || l.leaves
		merged[last].enters = merged[last].enters || l.enters
	}
	return merged
}

func (t *tracer) appendArcs(links []link, v uint32, backward bool) []link {
	row := t.graph.Arcs(backward).Row(v)
	for i := row.Start; i < row.End; i++ {
		head, weight := row.Heads[i], row.Weights.At(i)
		isPlaced := !math.IsNaN(t.graph.Geometry.Point(v)[0] + t.graph.Geometry.Point(head)[0])
		if head != v && isPlaced && !math.IsInf(weight, 1) {
			links = append(links, link{head: head, edge: row.Edges[i], weight: weight, leaves: !backward, enters: backward})
		}
	}
	return links
}

// coincide reports whether two edges with the same ends take the same course.
func (t *tracer) coincide(a, b uint32) bool {
	shapes := &t.graph.Details.Shapes
	return slices.Equal(shapes.At(int(a)-1), shapes.At(int(b)-1))
}

func (t *tracer) styleOf(v uint32, l link) style {
	g := t.graph
	s := style{rank: ways.Street}
	if way, found := g.Ways.Find(l.edge); found {
		s = t.styles[way]
	} else if g.Origin.WeightUnit == "s" && g.Geometry.Metric == geo.GreatCircle {
		switch speed := g.Geometry.Line(v, l.head) / l.weight; {
		case speed >= highway:
			s.rank = ways.Trunk
		case speed >= mainRoad:
			s.rank = ways.Secondary
		}
	}
	if l.leaves != l.enters {
		s.flags |= oneWay
	}
	return s
}

// pace returns the mean weight of a unit of length, or 1 if the edges do not tell.
func (t *tracer) pace() float64 {
	pace := t.weight / t.length
	if pace > 0 && !math.IsInf(pace, 1) {
		return pace
	}
	return 1
}
