package hierarchy

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/index"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy/chordal"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy/order"
)

// The limits of a graph that suits a hierarchy. Roads, meshes and open grids stay
// well within them, and graphs without small separators pass them early.
const (
	// anyGraphTriangles is work so small that it is done whatever the shape.
	anyGraphTriangles = 2e8
	// mostTrianglesPerArc makes a build cost at most a few hundred whole searches.
	mostTrianglesPerArc = 8000
	// mostGrowth is how many times its own arcs the uncontracted graph may come to have.
	mostGrowth = 6
	// A stage has stalled if it leaves this share of the vertices, and of the arcs.
	stalledVertices, stalledArcs = 0.85, 1.3
	// mostHubs is how many vertices of huge degree may be put on top as they are.
	mostHubs = 1024
)

// Shares of a build's time on a road graph, for its progress.
const (
	orderedShare    = 0.45
	contractedShare = 0.7
)

// Build returns the index of g. Its error wraps index.ErrUnsuitable if g does not
// contract well, or would pass the budget.
func Build(ctx context.Context, g *layout.Graph, team pool.Team, budget index.Budget) (*Index, error) {
	b := builder{graph: g, team: team, budget: budget, began: time.Now()}
	input := neighbours(g)
	stages, err := order.Find(ctx, input, team, b.watchOrder)
	if err != nil {
		return nil, err
	}
	budget.Report(orderedShare)
	contracted, err := chordal.Contract(ctx, input, stages, team, b.checkBytes)
	if err != nil {
		return nil, err
	}
	budget.Report(contractedShare)
	if err := b.checkTriangles(contracted.Triangles); err != nil {
		return nil, err
	}
	if err := b.checkTime(customizeTime(g, int64(len(contracted.Heads)), contracted.Triangles)); err != nil {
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
	before order.Progress // at the start of the last stage of the order
}

// watchOrder judges the whole build from the state of its ordering.
func (b *builder) watchOrder(now order.Progress) error {
	before := b.before
	b.before = now
	if now.Hubs > mostHubs {
		return fmt.Errorf("%w: it has %d hubs", index.ErrUnsuitable, now.Hubs)
	}
	if before.Vertices == 0 { // The arcs may still have repeats, so they show nothing yet.
		return b.checkBytes(0)
	}
	if b.swells(before, now) {
		return fmt.Errorf("%w: contracting it adds more edges than it removes", index.ErrUnsuitable)
	}
	b.budget.Report(orderedShare * (1 - float64(now.Vertices)/float64(b.graph.Vertices)))
	if err := b.checkBytes(now.Shortcuts + now.Arcs/2); err != nil {
		return err
	}
	// Separate cliques are the least work that a graph of this degree can be.
	if err := b.checkTriangles(now.Triangles + now.Arcs*(now.Arcs/now.Vertices)/6); err != nil {
		return err
	}
	shortcuts, triangles := project(before, now)
	due := orderTime(now.Vertices, shortcuts) + contractTime(b.graph, now.Shortcuts+shortcuts)
	return b.checkTime(due + customizeTime(b.graph, now.Shortcuts+shortcuts, now.Triangles+triangles))
}

// swells reports whether the graph is turning into one great clique, as a random or
// social graph does: its arcs multiply, while it loses few vertices.
func (b *builder) swells(before, now order.Progress) bool {
	if clique := math.Pow(float64(now.Vertices), 3) / 6; clique < float64(b.mostTriangles()) {
		return false
	}
	ownArcs := float64(b.graph.Topology.Arcs())
	ownDegree, degree := ownArcs/float64(b.graph.Vertices), float64(now.Arcs)/float64(now.Vertices)
	stalled := float64(now.Vertices) > stalledVertices*float64(before.Vertices) && float64(now.Arcs) > stalledArcs*float64(before.Arcs)
	return float64(now.Arcs) > mostGrowth*ownArcs || stalled && now.Pinned == 0 && degree > mostGrowth*ownDegree
}

func (b *builder) mostTriangles() int64 {
	return max(mostTrianglesPerArc*int64(b.graph.Topology.Arcs()), anyGraphTriangles)
}

func (b *builder) checkTriangles(triangles int64) error {
	if triangles > b.mostTriangles() {
		return fmt.Errorf("%w: it has no small separators", index.ErrUnsuitable)
	}
	return nil
}

// checkTime takes the time that is still due, on one core.
func (b *builder) checkTime(due time.Duration) error {
	return b.budget.CheckTime(time.Since(b.began) + due/time.Duration(b.team.Size()))
}

func (b *builder) checkBytes(shortcuts int64) error {
	const scratchPerVertex = 24 // the order and the tree, before the ranks are known
	vertices := int64(b.graph.Vertices)
	weights := metricBytes(b.graph, roughArithmeticFor(b.graph), shortcuts, transitShare*shortcuts)
	return b.budget.CheckBytes(chordal.Bytes(vertices, shortcuts) + weights + scratchPerVertex*vertices)
}
