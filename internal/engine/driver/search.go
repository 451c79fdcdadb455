package driver

import (
	"context"
	"sync"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// Config is the choices of one call.
type Config struct {
	// Config is for the planner. Its Paths, MaxSearches and Explain are set from the
	// fields below.
	algorithms.Config
	Options solver.Options

	Shards, Workers int // no number of shards means the driver's choice
	MaxMemory       int64
	StrictMemory    bool // a search that passes MaxMemory fails with ErrMemory
	// Lone says that the call is one pair, which needs no plan.
	Lone bool

	Extension  Extension
	Say        func(line string) // gets each plan and its reasons; may be nil
	Accountant Accountant        // may be nil
}

// Accountant gets the work of each method of a Search, as that returns.
type Accountant interface {
	Account(algorithm string, counts coordinator.Counts)
}

// Search answers one call's questions by the paper's searches.
type Search struct {
	driver  *Driver
	config  Config
	graph   *graph.Graph
	layout  *layout.Graph
	planner algorithms.Planner
}

// Init makes s a solver for a version of the graph of the driver's engine.
func (s *Search) Init(d *Driver, g *graph.Graph, config Config) error {
	*s = Search{driver: d, config: config, graph: g, layout: layout.Of(g)}
	planning := config.Config
	planning.Paths = config.Options.Paths || config.Options.Lengths
	planning.Explain = config.Say != nil
	planning.MaxSearches = int(min(max(config.MaxMemory/int64(config.Workers)/s.searchBytes(), 1), maxSearches))
	var err error
	s.planner, err = algorithms.NewPlanner(g, planning)
	return err
}

// maxSearches is far above what a planner puts in a task, and fits any int.
const maxSearches = 1 << 20

// The state of a search that reaches the whole graph, in bytes.
const (
	labelBytes       = 10       // a vertex: its label, and its share of a page's header
	parentBytes      = 4        // a vertex, when paths are wanted
	hubQueueBytes    = 24       // a vertex: among hubs the queue holds most of them at once
	verticesPerByte  = 32       // in each shard's table of pages
	searchFixedBytes = 16 << 10 // the empty buckets
)

// searchBytes estimates the state of a search that reaches the whole graph.
func (s *Search) searchBytes() int64 {
	perVertex := int64(labelBytes)
	if s.config.Options.Paths || s.config.Options.Lengths {
		perVertex += parentBytes
	}
	if s.layout.Profile.Hubs {
		perVertex += hubQueueBytes
	}
	vertices := int64(s.layout.Vertices)
	shards := int64(max(s.config.Shards, s.config.Workers))
	return perVertex*vertices + shards*vertices/verticesPerByte + searchFixedBytes
}

// bytesFor returns the memory to set aside for a task of so many searches.
func (s *Search) bytesFor(searches int) int64 {
	return min(int64(searches)*s.searchBytes(), s.config.MaxMemory)
}

func (s *Search) account(algorithm string, counts coordinator.Counts) {
	if s.config.Accountant != nil {
		s.config.Accountant.Account(algorithm, counts)
	}
}

// Algorithm returns the algorithm that answers a single pair.
func (s *Search) Algorithm() algorithms.Algorithm { return s.planner.Algorithm() }

// Pairs implements solver.Solver.
func (s *Search) Pairs(ctx context.Context, sources, targets *solver.Ends, out *solver.Answers, ready func(int)) error {
	if s.config.Lone {
		return s.pair(ctx, sources.At(0), targets.At(0), out)
	}
	pairAt := func(i int) (source, target solver.End, place int) { return sources.At(i), targets.At(i), i }
	return s.batch(ctx, sources.Len(), pairAt, out, ready)
}

func (s *Search) pair(ctx context.Context, source, target solver.End, out *solver.Answers) error {
	if len(source) == 0 || len(target) == 0 {
		noPath.write(out, 0, source, target)
		return nil
	}
	return s.alone(ctx, s.Algorithm(),
		func(task *algorithms.Task) { s.planner.PairOfEnds(task, source, target) },
		func(_ *algorithms.Task, o *coordinator.Outcome) { s.read(&o.Answers[0]).write(out, 0, source, target) })
}

// Nearest implements solver.Solver.
func (s *Search) Nearest(ctx context.Context, source solver.End, targets *solver.Ends, k int, out *solver.Answers) error {
	if len(source) == 0 || targets.Seeds() == 0 {
		for i := range targets.Len() {
			noPath.write(out, i, source, targets.At(i))
		}
		return nil
	}
	fill := func(task *algorithms.Task) {
		s.planner.NearestOfEnds(task, source, targets, k)
		s.avoidWalks(task)
	}
	return s.alone(ctx, algorithms.ET, fill, func(task *algorithms.Task, o *coordinator.Outcome) {
		for i, f := range s.readAll(task, o) {
			f.write(out, i, source, targets.At(i))
		}
	})
}

// Tree implements solver.Solver.
func (s *Search) Tree(ctx context.Context, root solver.End, backward bool) (solver.Tree, error) {
	if len(root) == 0 {
		return takeTree(s.layout, &coordinator.Outcome{}, backward), nil
	}
	var t *tree
	err := s.alone(ctx, algorithms.SSSP,
		func(task *algorithms.Task) { s.planner.TreeOfEnd(task, root, backward) },
		func(_ *algorithms.Task, o *coordinator.Outcome) { t = takeTree(s.layout, o, backward) })
	if err != nil {
		return nil, err
	}
	return t, nil
}

// idleTasks keeps the memory of tasks, so that a short query allocates none.
var idleTasks = sync.Pool{New: func() any { return new(algorithms.Task) }}

// alone runs one task, which fill writes, on all the workers that are free. The
// outcome is valid only while use runs.
func (s *Search) alone(ctx context.Context, algorithm algorithms.Algorithm, fill func(*algorithms.Task), use func(*algorithms.Task, *coordinator.Outcome)) error {
	const mostSearches = 2
	d := s.driver
	bytes := s.bytesFor(mostSearches)
	if err := d.memory.Acquire(ctx, bytes); err != nil {
		return err
	}
	defer d.memory.Release(bytes)
	d.pool.Enter()
	defer d.pool.Leave()

	task := idleTasks.Get().(*algorithms.Task)
	fill(task)
	w := s.workspace(s.parallelismFor(task, true))
	outcome, err := w.run(ctx, s, task)
	s.account(algorithm.String(), outcome.Counts)
	if err == nil {
		use(task, outcome)
	}
	w.release()
	task.Policy = algorithms.Policy{} // It may hold a heuristic, and so a whole index.
	idleTasks.Put(task)
	return err
}
