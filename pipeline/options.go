package pipeline

import (
	"context"
	"fmt"
	"runtime"
	"sync"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/machine"
	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
	"github.com/ppsp-pipe/ppsp/internal/index/choice"
)

// maxShards bounds WithShards and WithWorkers.
const maxShards = 4096

// Option sets a default in New, or overrides it for one query.
type Option func(*settings)

type settings struct {
	algorithms.Config
	shards, workers int
	maxMemory       int64
	strictMemory    bool // the user set maxMemory
	graph           *graph.Graph
	changes         []graph.Change
	stats           *Stats
	explain         func(string)
	index           IndexMode
	progress        func(index string, done float64)
	lengths         bool
	reverse         bool
	extension       driver.Extension
	delegate        choice.Delegate
}

// WithPaths fills in each result's Path, Edges and Length.
func WithPaths() Option { return func(s *settings) { s.Paths = true } }

// WithLengths fills in each result's Length, without the cost of keeping its path.
func WithLengths() Option { return func(s *settings) { s.lengths = true } }

// WithReverse turns the travel round in SSSP, MultiSSSP, Nearest, NearestEach and
// Isochrones: it leads to the given sources, not from them. A Result still goes in
// the order of travel, so its Target is the given source. Other queries ignore it.
func WithReverse() Option { return func(s *settings) { s.reverse = true } }

// WithMaxCost does not look for paths longer than cost. A pair with none that
// short gets the status OverMaxCost.
func WithMaxCost(cost float64) Option {
	return func(s *settings) { s.Capped, s.MaxCost = true, cost }
}

// WithChanges changes the graph for this query alone. To use one set of changes
// for many queries, call Graph.Apply once and pass the result to WithGraph.
func WithChanges(changes ...graph.Change) Option {
	return func(s *settings) { s.changes = append(s.changes[:len(s.changes):len(s.changes)], changes...) }
}

// WithGraph runs on the given version of the engine's graph, in place of the
// current one.
func WithGraph(version *graph.Graph) Option { return func(s *settings) { s.graph = version } }

// WithAlgorithm sets how a single pair is answered. Unless WithMethod says
// otherwise, it also makes a batch answer each pair that way.
func WithAlgorithm(a algorithms.Algorithm) Option { return func(s *settings) { s.Algorithm = a } }

// WithMethod sets how a batch is answered.
func WithMethod(m algorithms.Method) Option { return func(s *settings) { s.Method = m } }

// WithRule sets when a two-sided search stops.
func WithRule(r algorithms.Rule) Option { return func(s *settings) { s.Rule = r } }

// WithStepper sets how the threshold θ advances.
func WithStepper(st algorithms.Stepper) Option { return func(s *settings) { s.Stepper = st } }

// WithDelta fixes the Δ of DeltaStepping. By default, and with 0, it adapts.
func WithDelta(delta float64) Option { return func(s *settings) { s.Delta = delta } }

// WithRho fixes the ρ of RhoStepping. By default, and with 0, it adapts.
func WithRho(rho int) Option { return func(s *settings) { s.Rho = rho } }

// WithHeuristic guides A* with h, in place of coordinates and landmarks. It
// must hold for the graph given to New. The engine does without it on any version
// that was not made from that one, that has additions, or in which a weight has been
// lowered. If New was given a changed graph, it may also do so after a thousand
// changes in a row.
func WithHeuristic(h algorithms.Heuristic) Option { return func(s *settings) { s.Heuristic = h } }

// WithWorkers sets how many goroutines search at once, callers included. The
// default is GOMAXPROCS. A query can lower the engine's number, not raise it.
func WithWorkers(n int) Option { return func(s *settings) { s.workers = n } }

// WithShards sets the number of shards in every task. By default a task that
// runs alone has one for each worker, or for each two if it is a pair whose two
// searches can run at once. Tasks that run side by side have one each.
func WithShards(n int) Option { return func(s *settings) { s.shards = n } }

// WithMaxMemory bounds the bytes of search state. A large batch is split to
// fit, queries wait their turn, and a single search that cannot fit fails with
// ErrMemory. An index may take three quarters as much again. The default is half the
// machine's or container's memory, under which no search fails. A query can lower the
// engine's bound, not raise it.
func WithMaxMemory(bytes int64) Option {
	return func(s *settings) { s.maxMemory, s.strictMemory = bytes, bytes > 0 }
}

// WithStats adds a query's work to *stats when it ends. An engine's queries may
// share one; read it only while none of them runs.
func WithStats(stats *Stats) Option { return func(s *settings) { s.stats = stats } }

// WithExplain calls say with each line of a batch's plan and its reasons,
// before the plan runs, and with the reasons for using an index or not. Queries that
// share the option call it one at a time.
func WithExplain(say func(line string)) Option {
	if say == nil {
		return func(s *settings) { s.explain = nil }
	}
	var saying sync.Mutex
	inTurn := func(line string) {
		saying.Lock()
		defer saying.Unlock()
		say(line)
	}
	return func(s *settings) { s.explain = inTurn }
}

// WithExtension is for this module's own server, cluster and benchmark, which look
// into a query or run it elsewhere. No other module can make its argument.
func WithExtension(e extension) Option {
	return func(s *settings) {
		s.extension = *e.Extension()
		s.delegate, _ = e.(choice.Delegate)
	}
}

type extension interface{ Extension() *driver.Extension }

func (s *settings) apply(options []Option) {
	for _, option := range options {
		if option != nil {
			option(s)
		}
	}
}

func (s *settings) check() error {
	switch {
	case s.shards < 0 || s.shards > maxShards:
		return fmt.Errorf("%w: %d shards; the range is 1 to %d", ErrBadOption, s.shards, maxShards)
	case s.workers < 0 || s.workers > maxShards:
		return fmt.Errorf("%w: %d workers; the range is 1 to %d", ErrBadOption, s.workers, maxShards)
	case s.index > IndexNever:
		return fmt.Errorf("%w: index mode %d", ErrBadOption, s.index)
	case s.maxMemory < 0:
		return fmt.Errorf("%w: the memory limit is negative", ErrBadOption)
	}
	return nil
}

func (s *settings) fillDefaults() {
	if s.workers == 0 {
		s.workers = runtime.GOMAXPROCS(0)
	}
	if s.maxMemory == 0 {
		s.maxMemory = machine.Memory() / 2
	}
}

// limitTo keeps a query's resources within the engine's.
func (s *settings) limitTo(engine *settings) {
	if s.workers == 0 || s.workers > engine.workers {
		s.workers = engine.workers
	}
	if s.maxMemory == 0 || s.maxMemory > engine.maxMemory {
		s.maxMemory, s.strictMemory = engine.maxMemory, engine.strictMemory
	}
}

// version returns the graph that a query runs on, given the engine's.
func (s *settings) version(ctx context.Context, g *graph.Graph) (*graph.Graph, error) {
	if s.graph != nil {
		if l := layout.Of(s.graph); l == nil || l.Tag != layout.Of(g).Tag {
			return nil, fmt.Errorf("%w: WithGraph needs a version of the engine's graph", ErrBadOption)
		}
		g = s.graph
	}
	if len(s.changes) == 0 {
		return g, nil
	}
	return g.ApplyContext(ctx, s.changes...)
}
