package snap

import (
	"cmp"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/spatial"
	"github.com/ppsp-pipe/ppsp/internal/core/topology"
)

// vertexIndex holds the vertices that have coordinates, those on islands apart.
type vertexIndex struct{ mainland, islands vertexSet }

// vertexSet is a spatial index of some vertices.
type vertexSet struct {
	vertices []layout.Ref
	tree     *spatial.Tree
}

// newVertexIndex indexes the vertices from first on.
func newVertexIndex(g *layout.Graph, first uint32) *vertexIndex {
	sizes := make([]uint32, g.Vertices)
	if first == 0 { // Later additions are few, and are not worth a pass over the graph.
		sizes = g.StrongSizes()
	}
	largest := int(slices.Max(sizes))
	index := new(vertexIndex)
	var mainland, islands []float64
	for v := first; v < uint32(g.Vertices); v++ {
		if !hasPlace(g, v) {
			continue
		}
		set, coords := &index.mainland, &mainland
		if first == 0 && topology.IsIsland(int(sizes[v]), largest) {
			set, coords = &index.islands, &islands
		}
		set.vertices = append(set.vertices, g.Ref(v))
		*coords = embed(*coords, g, g.Geometry.Point(v))
	}
	space := len(embed(nil, g, make([]float64, g.Geometry.Dims)))
	index.mainland.tree = spatial.New(mainland, space)
	index.islands.tree = spatial.New(islands, space)
	return index
}

// embed appends the point in a space where nearness is Euclidean.
func embed(dst []float64, g *layout.Graph, point []float64) []float64 {
	if g.Geometry.Metric == geo.GreatCircle {
		return spatial.AppendOnSphere(dst, point[0], point[1], geo.EarthRadius)
	}
	return append(dst, point...)
}

func (x *vertexIndex) search(point []float64, k int, g *layout.Graph) []Snap {
	return nearestOf(k, append(x.mainland.search(point, k, g), x.islands.search(point, k, g)...))
}

func (s *vertexSet) search(point []float64, k int, g *layout.Graph) []Snap {
	var found []Snap
	for _, near := range s.tree.Nearest(embed(nil, g, point), k) {
		if g.Geometry.Metric == geo.GreatCircle {
			near.Distance = 2 * geo.EarthRadius * math.Asin(min(1, near.Distance/(2*geo.EarthRadius)))
		}
		found = append(found, Snap{s.vertices[near.Point], near.Distance})
	}
	return found
}

func nearestOf(k int, found []Snap) []Snap {
	slices.SortStableFunc(found, func(a, b Snap) int { return cmp.Compare(a.Distance, b.Distance) })
	return found[:min(k, len(found))]
}

// MainlandVertex returns the nearest vertex that the query accepts as on no island, if that
// is at most a short way farther from a point than the nearest of all. A version with
// additions needs q.Accept.
func (l *Locator) MainlandVertex(point []float64, nearest Snap, q Query) (Snap, bool) {
	sets := []*vertexSet{&l.vertices().mainland}
	if added := l.additionsOf(q.Graph); added != nil { // An added edge may have joined any vertex to the mainland.
		sets = append(sets, &l.vertices().islands, &added.vertices().mainland)
	}
	var best Snap
	found, limit := false, nearest.Distance+l.ShortWay()
	for _, set := range sets {
		if s, ok := set.firstAccepted(point, limit, q); ok {
			best, found, limit = s, true, s.Distance
		}
	}
	return best, found
}

// firstAccepted looks at twice as many vertices each time, as the first will nearly always do.
func (s *vertexSet) firstAccepted(point []float64, limit float64, q Query) (Snap, bool) {
	for k := 1; k/2 < len(s.vertices); k *= 2 {
		for _, near := range s.search(point, k, q.Graph) {
			if near.Distance > limit {
				return Snap{}, false
			}
			if q.Accept == nil || q.Accept(near.Place) {
				return near, true
			}
		}
	}
	return Snap{}, false
}
