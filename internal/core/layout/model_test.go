package layout_test

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/tools/property"
)

// model is a graph as a plain list. Its vertices are their ids, 0 to n-1.
type model struct {
	n        int
	directed bool
	edges    []layout.Edge
}

// weightKinds has a kind of weight for each form of column.
var weightKinds = []func(*rand.Rand) float64{
	func(r *rand.Rand) float64 { return float64(r.IntN(3)) },
	func(r *rand.Rand) float64 { return float64(1 + r.IntN(1<<16-1)) },
	func(r *rand.Rand) float64 { return float64(r.Uint32()) },
	func(r *rand.Rand) float64 { return float64(1+r.IntN(64)) / 8 },
	func(r *rand.Rand) float64 { return math.Pow(10, 24*r.Float64()-9) },
}

// drawGraph returns a model and its graph, with or without coordinates and hubs.
func drawGraph(t *rapid.T, most int) (model, *layout.Graph, *rand.Rand) {
	r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	m := model{n: 1 + r.IntN(most), directed: r.IntN(2) == 0}
	d := &build.Draft{Directed: m.directed, KeepOrder: r.IntN(5) == 0, Metric: geo.Metric(r.IntN(3))}
	placed, span, hub := r.IntN(4) > 0, math.Pow(10, -4*r.Float64()), r.IntN(4) == 0
	for _, id := range r.Perm(m.n) {
		if slot := d.Names.NumberSlot(int64(id)); placed {
			d.SetCoords(slot, span*(360*r.Float64()-180), span*(180*r.Float64()-90))
		}
	}
	weight := weightKinds[r.IntN(len(weightKinds))]
	for i := range r.IntN(3 * m.n) {
		e := layout.Edge{Tail: r.Uint32N(uint32(m.n)), Head: r.Uint32N(uint32(m.n)), ID: uint32(i + 1), Weight: weight(r)}
		if hub && i%2 == 0 {
			e.Head = 0
		}
		m.edges = append(m.edges, e)
		d.Add(d.Names.NumberSlot(int64(e.Tail)), d.Names.NumberSlot(int64(e.Head)), e.Weight)
	}
	g, err := d.Build(context.Background())
	require.NoError(t, err)
	return m, g, r
}

func indexOf(g *layout.Graph, id uint32) uint32 {
	v, _ := g.Find(strconv.Itoa(int(id)))
	return v
}

// requireSame compares the open arcs both ways, and their order in each row.
func (m model) requireSame(t *rapid.T, g *layout.Graph) {
	var want []layout.Edge
	for _, e := range m.edges {
		if e.Tail, e.Head = indexOf(g, e.Tail), indexOf(g, e.Head); math.IsInf(e.Weight, 1) {
			continue
		}
		if want = append(want, e); !m.directed && e.Tail != e.Head {
			want = append(want, layout.Edge{Tail: e.Head, Head: e.Tail, ID: e.ID, Weight: e.Weight})
		}
	}
	for _, arcs := range []*layout.Arcs{&g.Out, &g.In} {
		slices.SortFunc(want, func(a, b layout.Edge) int {
			return cmp.Or(cmp.Compare(a.Tail, b.Tail), cmp.Compare(a.Weight, b.Weight), cmp.Compare(a.Head, b.Head), cmp.Compare(a.ID, b.ID))
		})
		var got []layout.Edge
		for v := range uint32(m.n) {
			row := arcs.Row(v)
			for i := row.Start; i < row.End && !math.IsInf(row.Weights.At(i), 1); i++ {
				got = append(got, layout.Edge{Tail: v, Head: row.Heads[i], ID: row.Edges[i], Weight: row.Weights.At(i)})
			}
		}
		require.Equal(t, want, got)
		for i, e := range want {
			want[i].Tail, want[i].Head = e.Head, e.Tail
		}
	}
}

// distances is the algorithm of Floyd and Warshall.
func (m model) distances() [][]float64 {
	d := make([][]float64, m.n)
	for v := range d {
		d[v] = slices.Repeat([]float64{math.Inf(1)}, m.n)
		d[v][v] = 0
	}
	for _, e := range m.edges {
		if d[e.Tail][e.Head] = min(d[e.Tail][e.Head], e.Weight); !m.directed {
			d[e.Head][e.Tail] = d[e.Tail][e.Head]
		}
	}
	for k := range d {
		for u := range d {
			for v := range d {
				d[u][v] = min(d[u][v], d[u][k]+d[k][v])
			}
		}
	}
	return d
}

// change makes random changes to both the model and the graph.
func (m model) change(t *rapid.T, g *layout.Graph, r *rand.Rand, count int) (model, *layout.Graph) {
	m.edges = slices.Clone(m.edges)
	var changes []layout.Change
	weight, closing := weightKinds[r.IntN(len(weightKinds))], r.Float64()*r.Float64()
	for range min(count, 2*len(m.edges)) {
		e := m.edges[r.IntN(len(m.edges))]
		c := layout.Change{Tail: indexOf(g, e.Tail), Head: indexOf(g, e.Head), Edge: e.ID * r.Uint32N(2), Weight: weight(r)}
		if r.Float64() < closing {
			if c.Weight = math.Inf(1); r.IntN(10) == 0 {
				c.Head = layout.None
			}
		}
		for i, x := range m.edges {
			joins := x.Tail == e.Tail && x.Head == e.Head || !m.directed && x.Tail == e.Head && x.Head == e.Tail
			if c.Head == layout.None && (x.Tail == e.Tail || x.Head == e.Tail) || joins && (c.Edge == 0 || c.Edge == x.ID) {
				m.edges[i].Weight = c.Weight
			}
		}
		changes = append(changes, c)
	}
	next, err := g.Apply(context.Background(), changes)
	require.NoError(t, err)
	return m, next
}

// requireConsistent holds that a bound falls by no more than the weight along
// any arc, up to the rounding of the bounds themselves.
func (m model) requireConsistent(t *rapid.T, g *layout.Graph, bound func(u, v uint32) float64) {
	for _, e := range m.edges {
		tail, head := indexOf(g, e.Tail), indexOf(g, e.Head)
		for target := range uint32(m.n) {
			before, after := bound(tail, target), bound(head, target)
			if !(before <= (e.Weight+after)*(1+1e-14) && (m.directed || after <= (e.Weight+before)*(1+1e-14))) {
				t.Fatalf("the bound goes from %v to %v along %+v", before, after, e)
			}
		}
	}
}

func TestRenumberingKeepsEveryArc(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		m, g, _ := drawGraph(t, 600)
		require.NoError(t, g.Check())
		m.requireSame(t, g)
		require.Len(t, g.EdgeList(), len(m.edges))
		require.Equal(t, len(m.edges), g.Edges)
	})
}

func TestEachVersionMatchesItsChanges(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		m, g, r := drawGraph(t, 300)
		for range 4 {
			changed, next := m.change(t, g, r, []int{1, 20, 300}[r.IntN(3)])
			changed.requireSame(t, next)
			m.requireSame(t, g)
			m, g = changed, next
		}
		folded := g.Folded()
		require.NoError(t, folded.Check())
		m.requireSame(t, folded)
		require.Len(t, g.EdgeList(), folded.Edges)
	})
}

func TestComponentsAreThoseOfReachability(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		m, g, r := drawGraph(t, 40)
		for range r.IntN(3) {
			m, g = m.grow(t, g, r)
		}
		weak := model{m.n, false, m.edges}.distances()
		m, g = m.change(t, g, r, 3)
		strong, sizes := m.distances(), g.StrongSizes()
		for u := range uint32(m.n) {
			component := g.Component(indexOf(g, u))
			var weakSize, strongSize int
			for v := range uint32(m.n) {
				if !math.IsInf(weak[u][v], 1) {
					weakSize++
					require.Equal(t, component, g.Component(indexOf(g, v)))
					require.Less(t, indexOf(g, v), g.Components.End(component))
				}
				if !math.IsInf(strong[u][v]+strong[v][u], 1) {
					strongSize++
				}
			}
			require.Equal(t, weakSize, g.ComponentSize(component))
			require.LessOrEqual(t, weakSize, g.ComponentSize(max(component-1, 0)))
			require.EqualValues(t, strongSize, sizes[indexOf(g, u)])
		}
	})
}

func TestTheStraightLineBoundStaysConsistent(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		m, g, r := drawGraph(t, 40)
		for i := 0; i < 3 && g.Geometry.Dims > 0; i++ {
			m.requireConsistent(t, g, func(u, v uint32) float64 { return g.Geometry.Scale * g.Geometry.Line(u, v) })
			m, g = m.change(t, g, r, 3)
			m, g = m.grow(t, g, r)
		}
	})
}

func TestTheLandmarkBoundStaysConsistent(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		m, g, r := drawGraph(t, 30)
		if g.Profile.Weights.Form() == column.Float64 {
			return // Their sums are rounded, so the differences are consistent only roughly.
		}
		d, table := m.distances(), make([]float64, 2*m.n)
		for column, distance := range []func(v int) float64{func(v int) float64 { return d[0][v] }, func(v int) float64 { return d[v][0] }} {
			var greatest float64
			for v := range m.n {
				if !math.IsInf(distance(v), 1) {
					greatest = max(greatest, distance(v))
				}
			}
			for v := range m.n {
				table[2*int(indexOf(g, uint32(v)))+column] = min(distance(v), greatest)
			}
		}
		g.Landmarks = layout.Landmarks{Count: 1, Width: 2, Scale: 1, Distances: column.Narrow(table)}
		for range 4 {
			m.requireConsistent(t, g, func(u, v uint32) float64 { return g.Landmarks.Scale * g.Landmarks.Bound(u, v) })
			m, g = m.change(t, g, r, 3)
			m, g = m.grow(t, g, r)
		}
	})
}
