package hierarchy

import (
	"context"
	"fmt"
	"time"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/index"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy/chordal"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy/order"
)

// What the steps of a build take on one core, from BenchmarkBuild.
const (
	orderNanosPerArc         = 60
	contractNanosPerShortcut = 20
	customizeNanosPerRow     = 40
	customizeNanosPerTriple  = 1.2
)

// The limits of a graph that suits a hierarchy. Roads, meshes and open grids stay
// well within them, and graphs without small separators pass them early.
const (
	// anyGraphTriangles is work so small that it is done whatever the shape.
	anyGraphTriangles = 2e8
	// mostTrianglesPerArc makes a build cost at most a few hundred whole searches.
	mostTrianglesPerArc = 8000
	// mostGrowth is how many times its own arcs the uncontracted graph may come to have.
	mostGrowth = 3
	// anyGraphArcs is a number of arcs that is no sign of anything.
	anyGraphArcs = 1 << 19
	// mostHubs is how many vertices of huge degree may be put on top as they are.
	mostHubs = 1024
)

// Shares of a build's time on a road graph, for its progress.
const (
	orderedShare    = 0.45
	contractedShare = 0.7
)

// Estimate returns about how long Build takes on one core, if g is like a road
// graph. Grids and meshes take several times as long, which Build finds out early
// and holds against its budget.
func Estimate(g *layout.Graph) time.Duration {
	const nanosPerArc, nanosPerVertex = 120, 100
	return time.Duration(nanosPerArc*g.Topology.Arcs() + nanosPerVertex*g.Vertices)
}

// Build returns the index of g. Its error wraps index.ErrUnsuitable if g does not
// contract well, or would pass the budget.
func Build(ctx context.Context, g *layout.Graph, team pool.Team, budget index.Budget) (*Index, error) {
	b := builder{graph: g, team: team, budget: budget, began: time.Now()}
	input := neighbours(g)
	sequence, err := order.Find(ctx, input, team, b.watchOrder)
	if err != nil {
		return nil, err
	}
	budget.Report(orderedShare)
	contracted, err := chordal.Contract(ctx, input, sequence, team, b.checkBytes)
	if err != nil {
		return nil, err
	}
	budget.Report(contractedShare)
	if err := b.checkWork(contracted.Triangles, 0); err != nil {
		return nil, err
	}
	x, err := newIndex(ctx, g, newShape(contracted, nil), team)
	if err != nil {
		return nil, err
	}
	budget.Report(1)
	return x, nil
}

// neighbours returns the topology of g without its directions.
func neighbours(g *layout.Graph) order.Graph {
	out, in := g.Topology.Out, g.Topology.In
	input := order.Graph{{Offsets: out.Offsets, Heads: out.Heads}}
	if len(out.Heads) > 0 && &in.Heads[0] != &out.Heads[0] {
		input = append(input, order.Rows{Offsets: in.Offsets, Heads: in.Heads})
	}
	return input
}

// builder holds a build against its limits.
type builder struct {
	graph  *layout.Graph
	team   pool.Team
	budget index.Budget
	began  time.Time
}

// watchOrder projects the whole build from the state of its ordering. Its figures
// are on the low side, and close in as the ordering goes on.
func (b *builder) watchOrder(p order.Progress) error {
	if p.Hubs > mostHubs {
		return fmt.Errorf("%w: it has %d hubs", index.ErrUnsuitable, p.Hubs)
	}
	arcs := int64(b.graph.Topology.Arcs())
	if p.Arcs > max(2*mostGrowth*arcs, anyGraphArcs) {
		return fmt.Errorf("%w: contracting it adds more edges than it removes", index.ErrUnsuitable)
	}
	if p.Shortcuts == 0 { // The arcs may still have repeats, so they show nothing yet.
		return b.checkBytes(0)
	}
	b.budget.Report(orderedShare * (1 - float64(p.Vertices)/float64(b.graph.Vertices)))
	shortcuts := p.Shortcuts + p.Arcs/2
	if err := b.checkBytes(shortcuts); err != nil {
		return err
	}
	// If the rest were separate cliques of this degree, it would have these triangles.
	degree := p.Arcs / p.Vertices
	return b.checkWork(p.Triangles+p.Arcs*degree/6, shortcuts)
}

// checkWork gives up if a hierarchy with so many triangles is not worth having, or
// if making the shortcuts that are still due and customizing it would take too long.
func (b *builder) checkWork(triangles, shortcutsDue int64) error {
	if triangles > max(mostTrianglesPerArc*int64(b.graph.Topology.Arcs()), anyGraphTriangles) {
		return fmt.Errorf("%w: it has no small separators", index.ErrUnsuitable)
	}
	due := customizeTime(b.graph, triangles) + time.Duration(contractNanosPerShortcut*shortcutsDue)
	return b.budget.CheckTime(time.Since(b.began) + due/time.Duration(b.team.Size()))
}

func (b *builder) checkBytes(shortcuts int64) error {
	const scratchPerVertex = 24 // the order and the tree, before the ranks are known
	vertices := int64(b.graph.Vertices)
	weights := metricBytes(b.graph, roughArithmeticFor(b.graph), shortcuts, transitShare*shortcuts)
	return b.budget.CheckBytes(chordal.Bytes(vertices, shortcuts) + weights + scratchPerVertex*vertices)
}

func customizeTime(g *layout.Graph, triangles int64) time.Duration {
	oneWay := customizeNanosPerRow*float64(g.Vertices) + customizeNanosPerTriple*float64(triangles)
	return time.Duration(oneWay) * time.Duration(directions(g))
}
