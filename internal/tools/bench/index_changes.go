package bench

import (
	"cmp"
	"context"
	"errors"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/tools/bench/peer"
	"github.com/ppsp-pipe/ppsp/loader"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

const (
	// longPercentile is how far the target of a long pair is.
	longPercentile = 99
	// closedEdges is how many edges of its path a request closes.
	closedEdges = 10
	// singleEdges is how many edges are changed, one at a time.
	singleEdges = 8
	// catchUpPoll is how often the engine is asked whether its index is ready.
	catchUpPoll = 50 * time.Microsecond
)

// A changedPair is a pair and some changes, with its answer once they are made.
type changedPair struct {
	question
	mirrored []peer.Change
	changes  []graph.Change
}

func (a *arena) withChanges(q question, mirrored []peer.Change) changedPair {
	p := changedPair{question: q, mirrored: mirrored}
	p.distance = peer.NewDijkstra(a.peer.Changed(mirrored)).Bidirectional(q.source, q.target)
	for _, c := range mirrored {
		p.changes = append(p.changes, a.change(c))
	}
	return p
}

// longPairs returns a long pair from each source.
func (a *arena) longPairs(ctx context.Context) (pairs []question, err error) {
	trees, err := a.sources(ctx)
	for _, t := range trees {
		target := t.order[max(len(t.order)*longPercentile/100, 1)]
		pairs = append(pairs, a.ask(t.source(), target, t.distances[target]))
	}
	return pairs, err
}

// closuresAlong returns count edges that are evenly spread over the path of q.
func (x *indexRun) closuresAlong(ctx context.Context, q question, count int) ([]peer.Change, error) {
	r, err := x.indexed.Route(ctx, q.pair.Source, q.pair.Target, pipeline.WithPaths())
	if err := cmp.Or(err, x.arena.check(&q, r.Distance)); err != nil {
		return nil, err
	}
	position := func(i int) uint32 { return x.arena.bare.Position[layout.Ref(r.Path[i]).Index()] }
	closures := make([]peer.Change, count)
	for i := range closures {
		at := (i + 1) * len(r.Edges) / (count + 1)
		closures[i] = peer.Change{Tail: position(at), Head: position(at + 1), Weight: math.Inf(1)}
	}
	return closures, nil
}

// closures races requests that close edges of their own path.
func (x *indexRun) closures(ctx context.Context) error {
	a := x.arena
	pairs, err := a.longPairs(ctx)
	if err != nil {
		return err
	}
	var cases []changedPair
	for _, q := range pairs {
		closures, err := x.closuresAlong(ctx, q, closedEdges)
		if err != nil {
			return err
		}
		cases = append(cases, a.withChanges(q, closures))
	}
	inLibrary := func(name string, mode pipeline.IndexMode) *contender {
		return &contender{name: name, answer: func(ctx context.Context, c, _ int, _ *watch) error {
			return a.route(ctx, x.indexed, &cases[c].question, pipeline.WithIndex(mode), pipeline.WithChanges(cases[c].changes...))
		}}
	}
	all := []*contender{inLibrary("search", pipeline.IndexNever), inLibrary("index", pipeline.IndexAlways)}
	if x.Baseline != "" { // Its library cannot be called, so both answer as servers.
		for _, p := range append(x.baselines(), x.thisProgram("index", "always")) {
			server, err := peer.StartServer(ctx, p.path, slices.Concat([]string{x.graphFile}, p.flags, x.workersFlag())...)
			if err != nil {
				return err
			}
			defer server.Close()
			// The first request may wait for the index.
			if _, err := server.Route(ctx, x.ends(pairs[0].source, pairs[0].target), nil); err != nil {
				return err
			}
			all = append(all, x.overHTTP(p.name, server, cases))
		}
	}
	const what = "a long pair with 10 edges of its path closed"
	if err := x.race(ctx, race{title: what, cases: singles(len(cases)), contenders: all}); err != nil {
		return err
	}
	for rivals := range slices.Chunk(all, 2) {
		x.ratio(what, rivals[0], rivals[1])
	}
	return nil
}

func (x *indexRun) ends(source, target uint32) peer.Ends {
	return peer.Ends{Source: x.id(source), Target: x.id(target)}
}

func (x *indexRun) overHTTP(name string, server *peer.Server, cases []changedPair) *contender {
	return &contender{name: name + " over HTTP", answer: func(ctx context.Context, c, _ int, _ *watch) error {
		p := &cases[c]
		var closed []peer.Ends
		for _, edge := range p.mirrored {
			closed = append(closed, x.ends(edge.Tail, edge.Head))
		}
		distance, err := server.Route(ctx, x.ends(p.source, p.target), closed)
		return cmp.Or(err, x.arena.check(&p.question, distance))
	}}
}

// updates times the way from an update to the first answer that the index gives:
// after a change of one edge, and after a change of all.
func (x *indexRun) updates(ctx context.Context) error {
	a := x.arena
	pairs, err := a.longPairs(ctx)
	if err != nil {
		return err
	}
	q := pairs[0]
	onPath, err := x.closuresAlong(ctx, q, singleEdges)
	if err != nil {
		return err
	}
	r := a.random(changeStream)
	var anywhere []peer.Change
	for range singleEdges {
		anywhere = append(anywhere, a.pickEdge(r))
	}
	var allocated uint64
	single := []*contender{x.doubling("any edge", q, anywhere, &allocated), x.doubling("an edge of the path", q, onPath, new(uint64))}
	const one = "one changed edge, to the first indexed answer"
	if err := x.race(ctx, race{title: one, cases: singles(singleEdges), contenders: single}); err != nil {
		return err
	}
	x.figure(float64(allocated)/humanize.KiByte, "any edge: the most KiB that its change and answer allocated")

	all, err := x.reweightings(ctx, q)
	if err != nil {
		return err
	}
	const every = "all weights changed, to the first indexed answer"
	if err := x.race(ctx, race{title: every, cases: singles(1), contenders: all}); err != nil {
		return err
	}
	for _, c := range single {
		x.figure(all[0].seconds()/c.seconds(), "to the first indexed answer: all weights ÷ %s", c.name)
	}
	for _, routingKit := range all[2:] {
		x.ratio(every, routingKit, all[0])
		x.ratio(every, routingKit, all[1])
	}
	return nil
}

// doubling returns a contender that doubles the weight of one of the edges in each
// case, and then goes back to the graph as it was.
func (x *indexRun) doubling(name string, q question, edges []peer.Change, mostAllocated *uint64) *contender {
	var cases []changedPair
	for _, edge := range edges {
		edge.Weight = x.arena.doubled(edge)
		cases = append(cases, x.arena.withChanges(q, []peer.Change{edge}))
	}
	original := x.indexed.Graph()
	return &contender{name: name, answer: func(ctx context.Context, c, _ int, w *watch) error {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		start := time.Now()
		if err := x.indexed.Update(cases[c].changes...); err != nil {
			return err
		}
		if err := x.awaitIndexed(ctx, &cases[c].question); err != nil {
			return err
		}
		w.report(time.Since(start))
		runtime.ReadMemStats(&after)
		*mostAllocated = max(*mostAllocated, after.TotalAlloc-before.TotalAlloc)
		if err := x.indexed.SetGraph(original); err != nil {
			return err
		}
		return x.awaitIndexed(ctx, &q)
	}}
}

// A reweighting gives every edge a new weight.
type reweighting struct {
	question
	changes []graph.Change
	version *graph.Graph
}

// reweighted makes each weight up to three times heavier.
func (x *indexRun) reweighted(q question, salt uint32) (*reweighting, error) {
	a := x.arena
	w := &reweighting{question: q}
	for _, e := range a.full.EdgeList() {
		tail, head := graph.Vertex(a.full.Ref(e.Tail)), graph.Vertex(a.full.Ref(e.Head))
		factor := 1 + (e.Tail+e.Head+salt)%3
		weight := min(e.Weight*float64(factor)+1, layout.MaxWeight)
		w.changes = append(w.changes, graph.SetWeight(tail, head, weight).OnlyEdge(int(e.ID)))
	}
	var err error
	w.version, err = wrap(a.full).Apply(w.changes...)
	if err != nil {
		return nil, err
	}
	w.distance = peer.NewDijkstra(x.reference(layout.Of(w.version))).Bidirectional(q.source, q.target)
	return w, nil
}

// reweightings returns the engine given a finished version, the engine given a list
// of changes, and RoutingKit if it runs. The engine goes to and fro between two
// sets of weights.
func (x *indexRun) reweightings(ctx context.Context, q question) ([]*contender, error) {
	current, err := x.reweighted(q, 0)
	next, nextErr := x.reweighted(q, 1)
	if err := cmp.Or(err, nextErr); err != nil {
		return nil, err
	}
	engine := func(name string, update func() error) *contender {
		return &contender{name: name, answer: func(ctx context.Context, _, _ int, _ *watch) error {
			current, next = next, current
			if err := update(); err != nil {
				return err
			}
			return x.awaitIndexed(ctx, &current.question)
		}}
	}
	all := []*contender{
		engine("given the version", func() error { return x.indexed.SetGraph(current.version) }),
		engine("given the changes", func() error { return x.indexed.Update(current.changes...) }),
	}
	if x.routingKit == nil {
		return all, nil
	}
	weights := filepath.Join(x.folder, "reweighted.gr")
	pair, err := x.writeList("pair", []uint32{q.source}, []uint32{q.target})
	if err := cmp.Or(err, loader.Save(ctx, weights, current.version)); err != nil {
		return nil, err
	}
	l := &list{name: "new weights", files: []string{weights, pair}}
	x.sums[l.name] = peer.SumOf([]float64{current.distance})
	return append(all, x.routingKitOn("customize", l, false)...), nil
}

// awaitIndexed asks q until the index answers it. The search answers while the
// index is behind, and that sets the index catching up.
func (x *indexRun) awaitIndexed(ctx context.Context, q *question) error {
	const tries = 3
	for range tries {
		var stats pipeline.Stats
		if err := x.arena.route(ctx, x.indexed, q, pipeline.WithStats(&stats)); err != nil {
			return err
		}
		if stats.Algorithm == hierarchyKind {
			return nil
		}
		for x.indexed.Index().Building && ctx.Err() == nil {
			time.Sleep(catchUpPoll)
		}
	}
	return errors.New("the index did not catch up with the change")
}
