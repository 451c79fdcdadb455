package choice

import (
	"context"
	"sync"
	"time"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy"
	"github.com/ppsp-pipe/ppsp/internal/index/labels"
	"github.com/ppsp-pipe/ppsp/internal/index/landmarks"
)

// kind is a kind of index, by the name that users see.
type kind string

const (
	hierarchyKind kind = "hierarchy"
	labelsKind    kind = "labels"
	landmarksKind kind = "landmarks"
)

// landmarkCount is how many landmarks are built unasked. Twice as many take twice
// as long to build, and speed a search up by only a fifth.
const landmarkCount = 8

// built is a finished index of one version. It never changes.
type built struct {
	kind  kind
	graph *layout.Graph

	hierarchy *hierarchy.Index
	labels    *labels.Index
	landmarks layout.Landmarks

	idleBounds sync.Pool // of *hierarchy.Bound
}

func ofHierarchy(x *hierarchy.Index) *built {
	return &built{kind: hierarchyKind, graph: x.Graph(), hierarchy: x}
}

// answers reports whether b is an index that gives the distances of g by itself.
// b may be nil.
func (b *built) answers(g *layout.Graph) bool {
	return b.exact() && b.sharesTopology(g) && b.graph.Metric.Equal(g.Metric)
}

// exact reports whether b is of a kind that gives distances, and not only bounds.
func (b *built) exact() bool { return b != nil && b.kind != landmarksKind }

// bounds reports whether b gives lower bounds that hold on g.
func (b *built) bounds(g *layout.Graph) bool {
	return b.sharesTopology(g) && b.kind != labelsKind && g.Metric.AtLeast(b.graph.Metric)
}

// guides reports whether b is landmarks that hold on g.
func (b *built) guides(g *layout.Graph) bool { return !b.exact() && b.bounds(g) }

// adapts reports whether b can be made an index of g by changing its weights.
func (b *built) adapts(g *layout.Graph) bool { return b.sharesTopology(g) && b.kind == hierarchyKind }

func (b *built) sharesTopology(g *layout.Graph) bool {
	return b != nil && b.graph.Topology == g.Topology
}

func (b *built) solver(team pool.Team, options solver.Options) solver.Solver {
	if b.kind == labelsKind {
		return b.labels.Solver(team, options)
	}
	return b.hierarchy.Solver(team, options)
}

// lookUpCost returns about how long one core takes over so many ends, two to a pair.
func (b *built) lookUpCost(ends int) time.Duration {
	if b.kind == labelsKind {
		return time.Duration(ends) * b.labels.PairCost() / 2
	}
	return time.Duration(ends) * b.hierarchy.Costs().Pair / 2
}

// treeCost is lookUpCost for a tree. It is 0 for labels, which make none.
func (b *built) treeCost() time.Duration {
	if b.kind == labelsKind {
		return 0
	}
	return b.hierarchy.Costs().Tree
}

func (b *built) bytes() int64 {
	switch b.kind {
	case hierarchyKind:
		return b.hierarchy.Bytes()
	case labelsKind:
		return b.labels.Bytes()
	}
	return int64(b.landmarks.Distances.Len() * b.landmarks.Distances.Form().Size())
}

// candidate is an index that could be built.
type candidate struct {
	kind kind
	cost time.Duration // on one core
	// from, if not nil, is a hierarchy of another version, which needs only new weights.
	from *built
}

// kindsFor returns the kinds worth trying on g, the best first. With exactOnly
// they are all those that answer by themselves.
func kindsFor(g *layout.Graph, exactOnly bool) []kind {
	switch {
	case g.Profile.Hubs && exactOnly:
		return []kind{labelsKind, hierarchyKind}
	case g.Profile.Hubs:
		return []kind{labelsKind}
	case exactOnly:
		return []kind{hierarchyKind, labelsKind}
	}
	return []kind{hierarchyKind, landmarksKind}
}

// newCandidate estimates the cost of an index of g, given the one that is held.
func newCandidate(kind kind, g *layout.Graph, held *built) candidate {
	switch {
	case kind == labelsKind:
		return candidate{kind: kind, cost: labels.Estimate(g)}
	case kind == landmarksKind:
		return candidate{kind: kind, cost: time.Duration(landmarks.Searches(g, landmarkCount)) * treeCost(g)}
	case held.adapts(g):
		return candidate{kind: kind, cost: held.hierarchy.Costs().Customize, from: held}
	}
	return candidate{kind: kind, cost: hierarchy.Estimate(g)}
}

// build makes the index of g.
func (c candidate) build(ctx context.Context, g *layout.Graph, d *driver.Driver, team pool.Team, budget index.Budget) (*built, error) {
	b := &built{kind: c.kind, graph: g}
	var err error
	switch {
	case c.kind == labelsKind:
		b.labels, err = labels.Build(ctx, g, team, budget)
	case c.kind == landmarksKind:
		b.landmarks, err = landmarks.Build(ctx, g, landmarkCount, d, d.Defaults(team.Size()), budget)
	case c.from != nil:
		b.hierarchy, err = c.from.hierarchy.Update(ctx, g, team)
	default:
		b.hierarchy, err = hierarchy.Build(ctx, g, team, budget)
	}
	if err != nil {
		return nil, err
	}
	return b, nil
}
