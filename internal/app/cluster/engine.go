package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/cluster/wire"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/machine"
	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index/choice"
	"github.com/ppsp-pipe/ppsp/internal/road/turns"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// recentPlans is more than the plans that are likely to be on a queue at once.
const recentPlans = 64

// engine is what the slots of a worker with a whole graph share: the routing graph,
// the search and the index.
type engine struct {
	config    WorkerConfig
	graph     *graph.Graph
	layout    *layout.Graph
	maxMemory int64
	pool      *pool.Pool
	driver    *driver.Driver
	keeper    *choice.Keeper

	// deciding is held while a slot decides on an index and builds it. The other slots
	// wait, and so leave it their cores.
	deciding sync.Mutex
	decided  []string // the last plans
}

func newEngine(g *layout.Graph, config WorkerConfig) (*engine, error) {
	network, err := turns.New(g)
	if err != nil {
		return nil, err
	}
	e := &engine{config: config, graph: wrap(network.Routing), layout: network.Routing}
	e.maxMemory = cmp.Or(int64(config.MaxBytes), machine.Memory()/2)
	e.pool, err = pool.New(config.Slots)
	if err != nil {
		return nil, err
	}
	e.driver = driver.New(e.pool, config.Slots, e.maxMemory)
	e.keeper = choice.NewKeeper(e.driver, e.pool, func() *layout.Graph { return e.layout })
	return e, nil
}

func (e *engine) close() {
	e.driver.Close()
	e.keeper.Close()
	_ = e.pool.Close() // The slots have ended, so nothing is left to wait for.
}

// configFor joins a client's options with the worker's own.
func (e *engine) configFor(options *wire.Options) (choice.Config, error) {
	config := options.Decode()
	search := &config.Search
	if err := valid(config.Mode <= choice.Never && search.Options.Limit > 0, "an option"); err != nil {
		return config, err
	}
	if options.RoutingGraph != sketch(e.layout) {
		return config, fmt.Errorf("the client routes on %q, and this worker on %q", options.RoutingGraph, sketch(e.layout))
	}
	switch {
	case config.Mode == choice.Never || e.config.Index == pipeline.IndexNever:
		config.Mode = choice.Never
	case e.config.Index == pipeline.IndexAlways:
		config.Mode = choice.Always
	}
	if !search.StrictMemory || search.MaxMemory > e.maxMemory {
		search.MaxMemory = e.maxMemory
		search.StrictMemory = e.config.MaxBytes > 0
	}
	return config, nil
}

// sketch describes a routing graph. Both sides derive theirs from one graph, so they
// differ only if a query changed it, or the programs do.
func sketch(g *layout.Graph) string {
	return fmt.Sprintf("%d vertices, %d edges, %d changed arcs", g.Vertices, g.Edges, g.Metric.Changed())
}

// assignment is an item, and what a slot knows of the work around it.
type assignment struct {
	item         []byte
	plan         string
	itemsPerSlot float64
	fetchShared  func() ([]byte, error)
}

// unfitError means that this worker cannot answer an item, though another may.
type unfitError struct{ error }

// answerer is one slot's use of the engine.
type answerer struct {
	*engine
	// The work on the present item.
	result *wire.Result
	counts coordinator.Counts
	table  *sharedTable // of the last item that had one
}

// sharedTable is what the items of a table have in common. An index prepares its
// targets once, which costs more than a few rows do.
type sharedTable struct {
	key      string
	ends     *solver.Ends
	prepared solver.Table // nil unless the ends are the targets
}

// Account implements choice.Accountant.
func (a *answerer) Account(algorithm string, counts coordinator.Counts) {
	a.counts.Add(counts)
	if !slices.Contains(strings.Split(a.result.Algorithm, "+"), algorithm) {
		a.result.Algorithm = strings.Trim(a.result.Algorithm+"+"+algorithm, "+")
	}
}

// AccountBuild implements choice.Accountant.
func (a *answerer) AccountBuild(took time.Duration) { a.result.IndexNanoseconds += int64(took) }

// answer returns the result of an item. Its error is an unfitError, or final, unless it
// is that of fetchShared.
func (a *answerer) answer(ctx context.Context, work assignment) (*wire.Result, error) {
	a.result = new(wire.Result)
	a.counts = coordinator.Counts{}
	var item wire.Item
	if err := wire.Unmarshal(work.item, &item); err != nil {
		return nil, finalError{err}
	}
	if item.Kind == wire.Item_ROWS || item.Kind == wire.Item_COLUMNS {
		if err := a.loadTable(&item, work.fetchShared); err != nil {
			return nil, err
		}
	}
	err := guard(func() error { return a.solve(ctx, &item, work) })
	if err == nil {
		a.result.Counts = wire.EncodeCounts(a.counts)
		return a.result, nil
	}
	a.table = nil
	clientLimit := item.Options.GetMaxMemory()
	ownLimit := clientLimit == 0 || clientLimit > a.maxMemory
	if errors.Is(err, driver.ErrMemory) && ownLimit || errors.Is(err, choice.ErrNoIndex) {
		return nil, unfitError{err}
	}
	return nil, finalError{err}
}

// loadTable makes a.table that of an item.
func (a *answerer) loadTable(item *wire.Item, fetch func() ([]byte, error)) error {
	key := hashName([]byte(item.Shared), wire.Marshal(item.Options))
	if a.table != nil && a.table.key == key {
		return nil
	}
	body, err := fetch()
	if err != nil {
		return err
	}
	var m wire.Ends
	if hashName(body) != item.Shared || wire.Unmarshal(body, &m) != nil {
		return finalError{wire.ErrMalformed}
	}
	ends, err := decodeEnds(&m, a.layout)
	if err != nil {
		return finalError{err}
	}
	a.table = &sharedTable{key: key, ends: ends}
	return nil
}

// endsOf returns an item's sources and targets, if their numbers suit its kind.
func (a *answerer) endsOf(item *wire.Item) (sources, targets *solver.Ends, err error) {
	sources, sourcesErr := decodeEnds(item.Sources, a.layout)
	targets, targetsErr := decodeEnds(item.Targets, a.layout)
	if err := cmp.Or(sourcesErr, targetsErr); err != nil {
		return nil, nil, err
	}
	var fits bool
	switch item.Kind {
	case wire.Item_PAIRS:
		fits = sources.Len() == targets.Len()
	case wire.Item_LONE_PAIR:
		fits = sources.Len() == 1 && targets.Len() == 1
	case wire.Item_ROWS:
		targets = a.table.ends
		fits = sources.Len() <= linesPerItem(sources.Len(), max(targets.Len(), 1), 1)
	case wire.Item_COLUMNS:
		sources = a.table.ends
		fits = targets.Len() <= linesPerItem(targets.Len(), max(sources.Len(), 1), 1)
	case wire.Item_NEAREST:
		fits = sources.Len() == 1 && item.K > 0
	case wire.Item_TREE:
		fits = sources.Len() == 1
	}
	return sources, targets, valid(fits, "the size of an item")
}

func (a *answerer) solve(ctx context.Context, item *wire.Item, work assignment) error {
	sources, targets, err := a.endsOf(item)
	if err != nil {
		return err
	}
	config, err := a.configFor(item.Options)
	if err != nil {
		return err
	}
	slots := float64(a.config.Slots)
	const mostItems = 1 << 20 // keeps the products below in range
	itemsPerSlot := min(max(work.itemsPerSlot, 1/slots), mostItems)
	config.Accountant = a
	config.Rows = int(math.Ceil(itemsPerSlot)) * sources.Len()
	config.Search.Lone = item.Kind == wire.Item_LONE_PAIR
	// With fewer items than slots, each item gets several cores.
	config.Search.Workers = max(int(math.Round(1/itemsPerSlot)), 1)

	isTable := item.Kind == wire.Item_ROWS || item.Kind == wire.Item_COLUMNS
	if isTable || item.Kind == wire.Item_PAIRS {
		expected := choice.Expected{Sources: sources, Targets: targets, Table: isTable, Times: itemsPerSlot * slots}
		if err := a.decide(ctx, work.plan, config, expected); err != nil {
			return err
		}
	}
	s := new(choice.Solver)
	if err := s.Init(a.keeper, a.graph, config); err != nil {
		return err
	}
	options := config.Search.Options
	if item.Kind == wire.Item_TREE {
		tree, err := s.Tree(ctx, sources.At(0), item.Backward)
		if err == nil {
			a.result.Tree = wire.EncodeTree(tree, hasParents(options, sources.At(0)))
		}
		return err
	}
	count := targets.Len()
	if isTable {
		count *= sources.Len()
	}
	answers := solver.NewAnswers(count, options)
	switch item.Kind {
	case wire.Item_PAIRS, wire.Item_LONE_PAIR:
		err = s.Pairs(ctx, sources, targets, answers, nil)
	case wire.Item_NEAREST:
		err = s.Nearest(ctx, sources.At(0), targets, int(item.K), answers)
	default:
		err = a.solveTable(ctx, s, sources, targets, answers)
	}
	if err == nil {
		a.result.Answers = wire.EncodeAnswers(answers)
	}
	return err
}

func (a *answerer) solveTable(ctx context.Context, s solver.Solver, sources, targets *solver.Ends, out *solver.Answers) (err error) {
	sharesTargets := targets == a.table.ends
	table := a.table.prepared
	if table == nil || !sharesTargets {
		table, err = s.Table(ctx, targets)
		if err != nil {
			return err
		}
	}
	if sharesTargets {
		a.table.prepared = table
	}
	return table.Rows(ctx, sources, out)
}

// decide builds an index, on all the worker's cores, if its share of a plan repays that.
// No single item would. It decides once for each plan.
func (a *answerer) decide(ctx context.Context, plan string, config choice.Config, expected choice.Expected) error {
	if config.Mode == choice.Never {
		return nil
	}
	a.deciding.Lock()
	defer a.deciding.Unlock()
	if slices.Contains(a.decided, plan) {
		return nil
	}
	config.Search.Workers = a.config.Slots
	config.Search.Say = func(line string) {
		a.result.Reasons = append(a.result.Reasons, fmt.Sprintf("worker %q: %s", a.config.Name, line))
	}
	var s choice.Solver
	if err := s.Init(a.keeper, a.graph, config); err != nil {
		return err
	}
	if err := s.Expect(ctx, expected); err != nil {
		return err
	}
	a.decided = append(a.decided[max(len(a.decided)-recentPlans, 0):], plan)
	return nil
}
