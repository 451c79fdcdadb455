package bench

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/tools/bench/peer"
	"github.com/ppsp-pipe/ppsp/loader"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// knownPairs is how many of the random pairs heap Dijkstra answers. It would take
// too long over them all, so for the rest the contenders check each other.
const knownPairs = 30

// hierarchyKind names the one index that follows changes.
const hierarchyKind = "hierarchy"

// indexRun is the state of the suites index and regret. All contenders get the
// graph from one DIMACS file, in which the id of a vertex is its position plus 1.
type indexRun struct {
	*runner
	arena             *arena // as read back from graphFile
	folder, graphFile string

	indexed    *pipeline.Engine // with IndexAlways; nil if no index suits the graph
	routingKit *peer.RoutingKit // or nil

	// A list of n pairs has the first n of these, and so has each side of a table.
	sources, targets []uint32
	known            []question          // the first pairs
	sums             map[string]peer.Sum // by workload: what the first contender gave
}

// index measures an index: from the file to the last answer, once it exists, and
// as the graph changes.
func (s *runner) index(ctx context.Context) error {
	return s.withIndexRun(ctx, func(x *indexRun) error {
		steps := []func(context.Context) error{x.pairsFromFile, x.tableFromFile}
		if x.indexed != nil {
			steps = append(steps, x.largeTable, x.warmPairs, x.warmTable, x.growth)
		}
		if x.indexed != nil && x.indexed.Index().Kind == hierarchyKind {
			steps = append(steps, x.closures, x.updates)
		}
		for _, step := range steps {
			if err := step(ctx); err != nil {
				return err
			}
		}
		return nil
	})
}

// regret is the first part of index alone: how well --index auto chooses.
func (s *runner) regret(ctx context.Context) error {
	return s.withIndexRun(ctx, func(x *indexRun) error { return x.pairsFromFile(ctx) })
}

func (s *runner) withIndexRun(ctx context.Context, use func(*indexRun) error) error {
	return inTemporaryFolder(func(folder string) error {
		x := &indexRun{runner: s, folder: folder, sums: map[string]peer.Sum{}}
		defer x.close()
		for _, step := range []func(context.Context) error{x.writeGraph, x.drawPairs, x.buildIndex, x.startRoutingKit} {
			if err := step(ctx); err != nil {
				return err
			}
		}
		return use(x)
	})
}

func (x *indexRun) close() {
	x.arena.close()
	if x.indexed != nil {
		_ = x.indexed.Close() // Nothing is running.
	}
	if x.routingKit != nil {
		x.routingKit.Close()
	}
}

func (x *indexRun) writeGraph(ctx context.Context) error {
	numbered := *x.main.full
	numbered.IDs = ids.Table{Count: numbered.Vertices, First: 1}
	x.graphFile = filepath.Join(x.folder, "graph.gr")
	if err := loader.Save(ctx, x.graphFile, wrap(&numbered)); err != nil {
		return err
	}
	g, err := loader.Open(ctx, x.graphFile)
	if err != nil {
		return err
	}
	x.arena, err = x.newArena(layout.Of(g))
	return err
}

func (x *indexRun) drawPairs(ctx context.Context) error {
	a := x.arena
	r := a.random(indexStream)
	for range max(slices.Max(x.PairCounts), x.largeSide(), knownPairs) {
		x.sources = append(x.sources, a.pick(r))
		x.targets = append(x.targets, a.pick(r))
	}
	for i := 0; i < knownPairs && ctx.Err() == nil; i++ {
		source, target := x.sources[i], x.targets[i]
		x.known = append(x.known, a.ask(source, target, a.heap.Bidirectional(source, target)))
	}
	return ctx.Err()
}

func (x *indexRun) buildIndex(ctx context.Context) (err error) {
	x.indexed, err = x.arena.indexedEngine(ctx, &x.known[0])
	if errors.Is(err, pipeline.ErrNoIndex) {
		x.note("%v", err)
		return nil
	}
	if err == nil {
		x.note("the index is the %s", x.indexed.Index().Kind)
	}
	return err
}

// indexedEngine returns a new engine that has built an index and answered q by it.
func (a *arena) indexedEngine(ctx context.Context, q *question) (*pipeline.Engine, error) {
	engine, err := pipeline.New(wrap(a.full), pipeline.WithWorkers(a.config.Workers), pipeline.WithIndex(pipeline.IndexAlways))
	if err != nil {
		return nil, err
	}
	if err := a.route(ctx, engine, q); err != nil {
		return nil, errors.Join(err, engine.Close())
	}
	return engine, nil
}

func (x *indexRun) startRoutingKit(ctx context.Context) (err error) {
	if x.RoutingKit == "" {
		return nil
	}
	// No distance is much over twice the farthest from one vertex.
	t := x.arena.grow(x.sources[0])
	weights := x.arena.bare.Profile.Weights
	if weights.Fractional || 2*t.farthest()+weights.Max >= peer.RoutingKitLimit {
		x.note("RoutingKit is left out: it needs whole weights and distances below 2^31; try --weights uniform")
		return nil
	}
	x.routingKit, err = peer.StartRoutingKit(ctx, x.RoutingKit, x.graphFile)
	if err == nil {
		x.note("RoutingKit read the graph and built its hierarchy once, in %.3g s, which each of its times from the file includes", x.routingKit.Preparation.Seconds())
	}
	return err
}

// writeList writes a file whose lines have an id from each of the columns.
func (x *indexRun) writeList(name string, columns ...[]uint32) (path string, err error) {
	var text bytes.Buffer
	for row := range columns[0] {
		for i, column := range columns {
			if i > 0 {
				text.WriteByte(',')
			}
			text.WriteString(x.id(column[row]))
		}
		text.WriteByte('\n')
	}
	path = filepath.Join(x.folder, name+".csv")
	return path, os.WriteFile(path, text.Bytes(), 0o600)
}

func (x *indexRun) id(position uint32) string { return string(x.arena.bare.IDs.Append(nil, position)) }

// A list is some questions that contenders answer as a whole.
type list struct {
	name  string
	size  int        // pairs, or rows of a table
	cells int        // distances in each row
	known []question // the first few
	files []string   // the pairs, or the sources and the targets
}

func (x *indexRun) pairList(count int) (*list, error) {
	file, err := x.writeList(fmt.Sprint("pairs", count), x.sources[:count], x.targets[:count])
	l := &list{name: fmt.Sprint(count, " pairs"), size: count, cells: 1, known: x.known[:min(count, knownPairs)], files: []string{file}}
	if count == 1 {
		l.name = "1 pair"
	}
	return l, err
}

func (x *indexRun) tableList(rows, columns int) (*list, error) {
	sources, err := x.writeList(fmt.Sprint("sources", rows), x.sources[:rows])
	targets, targetsErr := x.writeList(fmt.Sprint("targets", columns), x.targets[:columns])
	return &list{
		name: fmt.Sprintf("%d × %d", rows, columns), size: rows, cells: columns,
		known: x.arena.solve(x.sources[0], x.targets[:columns]), files: []string{sources, targets},
	}, errors.Join(err, targetsErr)
}

// checkDistances holds the first answers to heap Dijkstra's, and their sum to that
// of the other contenders.
func (x *indexRun) checkDistances(l *list, distances []float64) error {
	if err := x.arena.checkList(l.known, func(i int) float64 { return distances[i] }); err != nil {
		return err
	}
	return x.checkSum(l, peer.SumOf(distances))
}

func (x *indexRun) checkSum(l *list, got peer.Sum) error {
	want, seen := x.sums[l.name]
	if !seen {
		x.sums[l.name] = got
		return nil
	}
	if got.Unreachable == want.Unreachable && x.arena.agree(got.Total, want.Total) {
		return nil
	}
	return fmt.Errorf("%w: for %s its distances add up to %v, with %d unreachable, and those of an earlier contender to %v, with %d",
		ErrWrongAnswer, l.name, got.Total, got.Unreachable, want.Total, want.Unreachable)
}

// routingKitOn returns RoutingKit as a contender, or nothing if it does not run.
// fromFile adds the time that it took to read the graph and build its hierarchy.
func (x *indexRun) routingKitOn(request string, l *list, fromFile bool) []*contender {
	if x.routingKit == nil {
		return nil
	}
	return []*contender{{name: "RoutingKit", answer: func(_ context.Context, _, _ int, w *watch) error {
		took, sum, err := x.routingKit.Ask(append([]string{request}, l.files...)...)
		if err != nil {
			return err
		}
		if fromFile {
			took += x.routingKit.Preparation
		}
		w.report(took)
		return x.checkSum(l, sum)
	}}}
}
