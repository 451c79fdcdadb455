// Package selection finds the arcs that people mean by a way, a street, a polygon
// or a point, so that those can be closed or slowed down. It sees closed arcs too.
//
// A Finder is safe for concurrent use.
package selection

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// Roads picks the arcs that meet all the conditions that are set.
type Roads struct {
	Way     *int64 // its id in OpenStreetMap
	Street  string // a name or a road number, in any case
	Polygon *Area  // some part of the edge lies in it
	// Point picks the one edge that passes nearest, in both directions.
	Point []float64
}

// Finder finds arcs in every version that has the topology of its graph. It builds
// its indexes when they are first needed.
type Finder struct {
	graph *layout.Graph
	ways  func() *wayIndex
}

// NewFinder returns a finder for g.
func NewFinder(g *layout.Graph) *Finder {
	return &Finder{graph: g, ways: sync.OnceValue(func() *wayIndex { return indexWays(g) })}
}

// Arc is an arc's number and its tail.
type Arc struct{ Number, Tail uint32 }

func (f *Finder) head(a Arc) uint32 { return f.graph.Topology.Out.Heads[a.Number] }

func (f *Finder) edge(a Arc) uint32 { return f.graph.Topology.Out.Edges[a.Number] }

// Find returns at least one arc, or says why there is none. If a point was given,
// gap is how far it lies from its edge.
func (f *Finder) Find(roads Roads) (arcs []Arc, gap float64, err error) {
	defer runtime.KeepAlive(f.graph)
	if err := f.check(roads); err != nil {
		return nil, 0, err
	}
	candidates := f.allArcs
	if roads.Way != nil || roads.Street != "" {
		arcs, err = f.named(roads)
		if err != nil {
			return nil, 0, err
		}
		candidates = slices.Values(arcs)
	}
	if roads.Polygon != nil {
		arcs = f.inside(roads.Polygon, candidates)
		if len(arcs) == 0 {
			return nil, 0, errors.New("no edge lies in the polygon; its positions are longitude, then latitude, or x, then y")
		}
		candidates = slices.Values(arcs)
	}
	if roads.Point != nil {
		return f.nearest(roads.Point, candidates)
	}
	return arcs, 0, nil
}

func (f *Finder) check(roads Roads) error {
	byName := roads.Way != nil || roads.Street != ""
	switch dims := f.graph.Geometry.Dims; {
	case !byName && roads.Polygon == nil && roads.Point == nil:
		return errors.New("give a way, a street, a polygon or a point")
	case byName && f.graph.Ways.Len() == 0:
		return errors.New("the graph has no ways or street names; only one that was read from an OpenStreetMap file has")
	case roads.Polygon != nil && dims != 2:
		return errors.New("a polygon needs a graph with two coordinates for each vertex")
	case roads.Point != nil && len(roads.Point) != dims:
		return fmt.Errorf("point %v has %d coordinates, but the graph's vertices have %d", roads.Point, len(roads.Point), dims)
	}
	return nil
}

func (f *Finder) allArcs(yield func(Arc) bool) {
	offsets := f.graph.Topology.Out.Offsets
	for tail := range uint32(f.graph.Vertices) {
		for arc := offsets[tail]; arc < offsets[tail+1]; arc++ {
			if !yield(Arc{arc, tail}) {
				return
			}
		}
	}
}

// named returns the arcs of a way, of a street, or of a way that is on a street.
func (f *Finder) named(roads Roads) ([]Arc, error) {
	index := f.ways()
	onStreet := index.byName[nameKey(roads.Street)]
	if roads.Street != "" && len(onStreet) == 0 {
		return nil, fmt.Errorf("no street is called %q%s", roads.Street, f.similarNames(roads.Street))
	}
	if roads.Way == nil {
		return index.arcsOf(onStreet), nil
	}
	parts := index.byID[*roads.Way]
	arcs := index.arcsOf(parts)
	if len(arcs) == 0 {
		return nil, fmt.Errorf("way %d is not in the graph: it is off the map, or the profile does not use it", *roads.Way)
	}
	if roads.Street != "" && !slices.Contains(onStreet, parts[0]) {
		return nil, fmt.Errorf("way %d is not part of %q", *roads.Way, roads.Street)
	}
	return arcs, nil
}

// mostHints is how many street names an error offers.
const mostHints = 3

// similarNames offers some of the names that hold the given one.
func (f *Finder) similarNames(street string) string {
	key := nameKey(street)
	var names []string
	for name, numbers := range f.ways().byName {
		if strings.Contains(name, key) {
			way := f.graph.Ways.At(numbers[0])
			names = append(names, fmt.Sprintf("%q", cmp.Or(way.Name, way.Ref)))
		}
	}
	if len(names) == 0 {
		return ""
	}
	slices.Sort(names)
	names = slices.Compact(names)
	return "; the map has " + strings.Join(names[:min(len(names), mostHints)], ", ")
}

// nameKey makes equal what people take for the same name.
func nameKey(name string) string {
	return norm.NFC.String(cases.Fold().String(strings.Join(strings.Fields(name), " ")))
}

// wayIndex leads from ids and names to the numbers of ways, and on to their arcs.
type wayIndex struct {
	byID   map[int64][]int
	byName map[string][]int // by the nameKey of a name, and of each road number
	// The arcs of way i are arcs[starts[i]:starts[i+1]].
	starts []int
	arcs   []Arc
}

func indexWays(g *layout.Graph) *wayIndex {
	index := &wayIndex{byID: make(map[int64][]int, g.Ways.Len()), byName: map[string][]int{}}
	index.groupArcs(g)
	keys := map[string]string{} // Far more ways than names, and a key is slow to make.
	for number := range g.Ways.Len() {
		if index.starts[number] == index.starts[number+1] {
			continue
		}
		way := g.Ways.At(number)
		index.byID[way.ID] = append(index.byID[way.ID], number)
		for _, name := range append(strings.Split(way.Ref, ";"), way.Name) {
			if _, known := keys[name]; !known {
				keys[name] = nameKey(name)
			}
			if key := keys[name]; key != "" {
				index.byName[key] = append(index.byName[key], number)
			}
		}
	}
	return index
}

// groupArcs is a counting sort of the arcs by their ways.
func (index *wayIndex) groupArcs(g *layout.Graph) {
	out := &g.Topology.Out
	index.starts = make([]int, g.Ways.Len()+2)
	wayOf := make([]int32, len(out.Edges))
	for arc, edge := range out.Edges {
		way, _ := g.Ways.Find(edge) // An added edge gets the number after the last way's.
		wayOf[arc] = int32(way)
		index.starts[way+1]++
	}
	for way := range g.Ways.Len() + 1 {
		index.starts[way+1] += index.starts[way]
	}
	next := slices.Clone(index.starts)
	index.arcs = make([]Arc, len(out.Edges))
	for tail := range uint32(g.Vertices) {
		for arc := out.Offsets[tail]; arc < out.Offsets[tail+1]; arc++ {
			index.arcs[next[wayOf[arc]]] = Arc{arc, tail}
			next[wayOf[arc]]++
		}
	}
}

func (index *wayIndex) arcsOf(ways []int) []Arc {
	var arcs []Arc
	for _, way := range ways {
		arcs = append(arcs, index.arcs[index.starts[way]:index.starts[way+1]]...)
	}
	return arcs
}
