package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/road/isochrone"
	"github.com/ppsp-pipe/ppsp/internal/road/turns"
)

// maxLimits bounds the memory of a call of Isochrones, which holds a grid for each limit.
const maxLimits = 100

// Isochrone is the area within a cost of some sources.
type Isochrone struct {
	Limit float64
	// Polygons is the coordinates of a GeoJSON MultiPolygon. Each polygon is its outer
	// ring, counterclockwise, and then its holes. No two rings cross.
	Polygons [][][][2]float64
}

// Isochrones returns the area within each limit of the nearest source, in the order
// of the limits, of which there may be up to 100. An area lies inside that of any greater
// limit. With WithReverse, it is the area from which a source can be reached.
//
// An area holds every vertex within its limit, and ends part-way along the edges that
// lead further. Land between the edges goes with the nearest one, and a wide stretch
// without any is left out. The graph needs coordinates in two dimensions. The limits
// take the place of WithMaxCost.
func (e *Engine) Isochrones(ctx context.Context, sources []graph.Vertex, limits []float64, options ...Option) ([]Isochrone, error) {
	ascending := slices.Compact(slices.Sorted(slices.Values(limits)))
	switch {
	case len(limits) == 0 || len(limits) > maxLimits:
		return nil, fmt.Errorf("%w: there are %d limits; give 1 to %d", ErrBadOption, len(limits), maxLimits)
	case !(ascending[0] >= 0) || math.IsInf(ascending[len(ascending)-1], 1):
		return nil, fmt.Errorf("%w: a limit must be finite and at least 0", ErrBadOption)
	}
	tree, err := e.MultiSSSP(ctx, sources, append(slices.Clip(options), WithMaxCost(ascending[len(ascending)-1]))...)
	if err != nil {
		return nil, err
	}
	network, err := tree.surroundings(sources)
	if err != nil {
		return nil, err
	}
	generous := make([]float64, len(ascending))
	for i, limit := range ascending {
		generous[i] = limit * (1 + rounding)
	}
	areas, err := isochrone.Draw(ctx, network, generous)
	if err != nil {
		return nil, err
	}
	found := make([]Isochrone, len(limits))
	for i, limit := range limits {
		found[i] = Isochrone{limit, areas[slices.Index(ascending, limit)]}
	}
	return found, nil
}

// surroundings returns what a tree has reached, with the vertices and edges around it.
func (t *Tree) surroundings(sources []graph.Vertex) (*isochrone.Network, error) {
	g := t.layout
	switch {
	case g.Part.Count > 0:
		return nil, errPartOnly
	case g.Geometry.Dims != 2:
		return nil, fmt.Errorf("%w in two dimensions, which an isochrone needs", graph.ErrNoCoordinates)
	}
	s := &survey{Tree: t, reached: make([]bool, g.Vertices), sourcesOn: map[uint32][]isochrone.Front{}}
	s.network.OnEarth = g.Geometry.Metric == geo.GreatCircle
	for _, source := range sources {
		point := g.Locate(layout.Ref(source))
		if point == nil {
			return nil, fmt.Errorf("%w for the source %q", graph.ErrNoCoordinates, g.ID(index(source)))
		}
		s.network.Places = append(s.network.Places, isochrone.Place{Point: isochrone.Point(point)})
		s.addSource(layout.Ref(source))
	}
	for v := range t.routes.Candidates() {
		s.reached[v] = true
	}
	near := s.near()
	for v := range uint32(g.Vertices) {
		if near[v] {
			s.addVertex(v, near)
		}
	}
	return &s.network, nil
}

// survey turns a tree into the network that isochrones are drawn from.
type survey struct {
	*Tree
	network isochrone.Network
	reached []bool // by vertex; it may also hold some that are not
	// sourcesOn holds, by arc, the fronts of the sources along it, in its own direction.
	sourcesOn map[uint32][]isochrone.Front
	arcs      []sideArc // scratch
}

func (s *survey) addSource(source layout.Ref) {
	far, isPoint := s.layout.FarEnd(source)
	if !isPoint {
		return
	}
	s.reached[source.Index()], s.reached[far] = true, true
	away, toward := s.layout.ArcsThrough(source)
	if away != layout.None && source.Heading() != layout.Toward {
		s.sourcesOn[away] = append(s.sourcesOn[away], isochrone.Front{Start: source.Share(), Back: s.reverse})
	}
	if toward != layout.None && source.Heading() != layout.Away {
		s.sourcesOn[toward] = append(s.sourcesOn[toward], isochrone.Front{Start: 1 - source.Share(), Back: s.reverse})
	}
}

// near marks the vertices with coordinates that lie in or next to the box around the
// reached ones and their edges.
func (s *survey) near() []bool {
	const margin = 0.1 // of the box, which is more than an area goes beyond its roads
	g, origin := s.layout, s.network.Places[0].Point
	offset := func(v uint32) (east, north float64) { return g.Geometry.Toward(origin[:], g.Geometry.Point(v)) }
	near := make([]bool, g.Vertices)
	var west, east, south, north float64
	include := func(v uint32) {
		if x, y := offset(v); !math.IsNaN(x + y) {
			west, east = min(west, x), max(east, x)
			south, north = min(south, y), max(north, y)
		}
	}
	onward := &g.Topology.Out
	if s.reverse {
		onward = &g.Topology.In
	}
	for v := range uint32(g.Vertices) {
		near[v] = geo.Complete(g.Geometry.Point(v))
		if near[v] && s.reached[v] {
			include(v)
			for _, next := range onward.Neighbours(v) {
				include(next)
			}
		}
	}
	spare := margin * max(east-west, north-south)
	for v := range uint32(g.Vertices) {
		x, y := offset(v)
		near[v] = near[v] && x >= west-spare && x <= east+spare && y >= south-spare && y <= north+spare
	}
	return near
}

// sideArc is an arc as one of its ends sees it.
type sideArc struct {
	other, edge uint32
	weight      float64
	leaves      bool
}

// addVertex adds a vertex, and the roads to its neighbours, unless those add them.
func (s *survey) addVertex(v uint32, near []bool) {
	g := s.layout
	place := isochrone.Place{Point: isochrone.Point(g.Geometry.Point(v)), Cost: math.Inf(1)}
	if s.reached[v] {
		place.Cost = s.distance(v)
	}
	s.network.Places = append(s.network.Places, place)

	s.arcs = s.arcs[:0]
	for side, row := range [...]layout.Row{g.Out.Row(v), g.In.Row(v)} {
		for i := row.Start; i < row.End; i++ {
			a := sideArc{other: row.Heads[i], edge: row.Edges[i], weight: row.Weights.At(i), leaves: side == 0}
			isOurs := a.other > v || a.other == v && a.leaves || !near[a.other]
			if isOurs && !math.IsInf(a.weight, 1) && geo.Complete(g.Geometry.Point(a.other)) {
				s.arcs = append(s.arcs, a)
			}
		}
	}
	slices.SortFunc(s.arcs, func(a, b sideArc) int { return cmp.Compare(a.other, b.other) })
	first := len(s.network.Roads) // of the roads to one neighbour
	for i, a := range s.arcs {
		if i > 0 && a.other != s.arcs[i-1].other {
			first = len(s.network.Roads)
		}
		road := s.roadAlong(g.AppendCourse(make([]float64, 0, 4), a.edge, v, a.other), first)
		if s.reached[v] || s.reached[a.other] {
			road.Fronts = s.appendFronts(road.Fronts, v, a)
		}
	}
}

// roadAlong returns the road with a course, and adds it unless it is among those from
// number first on. The two directions of a street are one road, even as two edges.
func (s *survey) roadAlong(course []float64, first int) *isochrone.Road {
	points := make([]isochrone.Point, len(course)/2)
	for i := range points {
		points[i] = isochrone.Point(course[2*i:])
	}
	roads := &s.network.Roads
	if i := slices.IndexFunc((*roads)[first:], func(r isochrone.Road) bool { return slices.Equal(r.Course, points) }); i >= 0 {
		return &(*roads)[first+i]
	}
	*roads = append(*roads, isochrone.Road{Course: points})
	return &(*roads)[len(*roads)-1]
}

// appendFronts appends the travel along an arc, on a road that starts at v.
func (s *survey) appendFronts(dst []isochrone.Front, v uint32, a sideArc) []isochrone.Front {
	g, tail, head := s.layout, v, a.other
	if !a.leaves {
		tail, head = head, tail
	}
	// The cost at the very end of the arc has the turn between it and the junction.
	entry := isochrone.Front{Back: s.reverse}
	if s.reverse {
		entry.Start = 1
	}
	point := g.Along(tail, head, a.edge, entry.Start, layout.Away)
	entry.Cost = s.routes.Branch(turns.Place{Ref: point}).Weight
	arc, other := g.ArcsThrough(point)
	if point.Heading() == layout.Toward {
		arc = other
	}
	first := len(dst)
	dst = append(append(dst, entry), s.sourcesOn[arc]...)
	for i := first; i < len(dst); i++ {
		dst[i].Weight = a.weight
		if !a.leaves {
			dst[i].Start, dst[i].Back = 1-dst[i].Start, !dst[i].Back
		}
	}
	return dst
}
