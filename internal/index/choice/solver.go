package choice

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy"
)

// Mode says when a call may use an index.
type Mode uint8

// The modes.
const (
	Auto   Mode = iota // when it pays
	Always             // or fail with ErrNoIndex
	Never
)

// Config is the choices of one call.
type Config struct {
	Mode   Mode
	Search driver.Config
	// Temporary says that the call has a version of its own, not the engine's.
	Temporary bool
	// Stream says that answers are awaited one by one, so no build may hold them up.
	Stream bool
	// Rows is the number of rows that a table will be asked for in all.
	Rows int
	// Progress, if not nil, follows the builds that the call starts.
	Progress   func(kind string, done float64)
	Accountant Accountant
	// Delegate, if not nil, gets every question, along with the rest of the Config.
	Delegate Delegate
}

// Accountant gets the work of a call.
type Accountant interface {
	driver.Accountant
	AccountBuild(took time.Duration)
}

// Solver answers each question of a call by the search or by an index, whichever
// should be quicker.
type Solver struct {
	keeper *Keeper
	config Config
	graph  *graph.Graph
	layout *layout.Graph
	search driver.Search
	// plain answers where no index does: the search, or a delegate's solver.
	plain solver.Solver

	found *built        // the index that answers; nil until there is one
	index solver.Solver // of found
	own   *built        // what a build that the call has met gave it

	pending         *build // running in the background
	said            string
	explainedStored bool
}

// Init makes s the solver of a call on a version of the graph of the keeper's engine.
func (s *Solver) Init(k *Keeper, g *graph.Graph, config Config) (err error) {
	config.Search.Accountant = config.Accountant
	*s = Solver{keeper: k, config: config, graph: g, layout: layout.Of(g)}
	if s.layout.Part.Count > 0 || s.layout.Vertices == 0 { // There are no arcs to index.
		s.config.Mode = Never
	}
	s.plain = &s.search
	if config.Delegate != nil {
		s.config.Mode = Never
		s.plain, err = config.Delegate.Solver(s.layout, config)
	}
	return cmp.Or(err, s.search.Init(k.driver, g, config.Search))
}

// Algorithm returns the algorithm by which the search answers a single pair.
func (s *Solver) Algorithm() algorithms.Algorithm { return s.search.Algorithm() }

// Indexed reports whether an index has taken over the call's questions.
func (s *Solver) Indexed() bool { return s.index != nil }

// Pairs implements solver.Solver.
func (s *Solver) Pairs(ctx context.Context, sources, targets *solver.Ends, out *solver.Answers, ready func(int)) error {
	if s.config.Mode == Never {
		return s.plain.Pairs(ctx, sources, targets, out, ready)
	}
	w := work{sources: sources, targets: targets}
	indexed, err := s.prepare(ctx, w)
	switch {
	case err != nil:
		return err
	case indexed && s.config.Search.Lone: // It is over too soon to be worth interrupting.
		s.accountIndex()
		return s.index.Pairs(ctx, sources, targets, out, ready)
	case indexed:
		return s.onIndex(ctx, func(ctx context.Context) error { return s.index.Pairs(ctx, sources, targets, out, ready) })
	}
	racing := s.pending != nil && ready != nil
	if !racing {
		defer s.rent(time.Now(), sources.Len())
	}
	done, err := s.detour(ctx, sources, targets, out)
	if done || err != nil {
		return err
	}
	if err := s.guideSearch(w); err != nil {
		return err
	}
	if racing {
		return s.race(ctx, sources, targets, out, ready)
	}
	return s.search.Pairs(ctx, sources, targets, out, ready)
}

// detour answers a lone pair from the hierarchy of a version that has a few edges
// cheaper than the call's, and reports whether it could.
func (s *Solver) detour(ctx context.Context, sources, targets *solver.Ends, out *solver.Answers) (bool, error) {
	held := s.keeper.holding()
	if !s.config.Search.Lone || sources.Len() != 1 || !held.adapts(s.layout) {
		return false, nil
	}
	scanned, err := held.hierarchy.Detour(ctx, s.layout, sources.At(0), targets.At(0), s.config.Search.Options, out)
	if errors.Is(err, hierarchy.ErrNoDetour) {
		return false, nil
	}
	s.say("the hierarchy of the unchanged graph, as a bound for A* on its shortcuts")
	s.config.Accountant.Account(string(hierarchyKind), coordinator.Counts{Scanned: int64(scanned)})
	return true, err
}

// race searches while a build runs, and leaves the rest of the pairs to the new
// index as soon as there is one.
func (s *Solver) race(ctx context.Context, sources, targets *solver.Ends, out *solver.Answers, ready func(int)) error {
	searching, stop := context.WithCancel(ctx)
	defer stop()
	go func(b *build) {
		select {
		case <-b.done:
			if b.helps(s.layout) { // Stopping loses the answers that are out of turn.
				stop()
			}
		case <-searching.Done():
		}
	}(s.pending)
	done := 0
	err := s.search.Pairs(searching, sources, targets, out, func(count int) {
		done = count
		ready(count)
	})
	if err == nil || searching.Err() == nil || ctx.Err() != nil {
		return err
	}
	return s.Pairs(ctx, sources.From(done), targets.From(done), out.From(done), func(count int) { ready(done + count) })
}

// guideSearch gives the search the bounds of an index that cannot answer by itself.
// A hierarchy's serve only a search for one pair, so not pairs that can share theirs.
func (s *Solver) guideSearch(w work) error {
	config := s.config.Search
	held := s.keeper.holding()
	if held.adapts(s.layout) && held.bounds(s.layout) && !w.isShared(s.layout.Vertices) {
		s.say("the hierarchy of the unchanged graph, as a bound for A*")
		config.Heuristic, config.Algorithm = exactBound{held}, algorithms.AStar
		config.Shards = 1 // The frontier is too thin to share.
	} else if held == nil && s.own == nil { // The search is as Init left it.
		return nil
	}
	return s.search.Init(s.keeper.driver, s.guidedGraph(), config)
}

// guidedGraph returns the call's version, with the landmarks that were built for it.
func (s *Solver) guidedGraph() *graph.Graph {
	b := cmp.Or(s.own, s.keeper.holding())
	if !b.guides(s.layout) {
		return s.graph
	}
	guided := *s.layout
	guided.Landmarks = b.landmarks
	return (*graph.Graph)(layout.Wrap(&guided))
}

// rent pays for the searches that began at some time.
func (s *Solver) rent(began time.Time, pairs int) {
	s.payRent(time.Since(began)*time.Duration(min(s.config.Search.Workers, pairs)), pairs)
}

// onIndex runs some of the index's work, and stops it if the engine is closed.
func (s *Solver) onIndex(ctx context.Context, work func(context.Context) error) error {
	s.accountIndex()
	open, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(s.keeper.life, cancel)()
	if err := work(open); err != nil {
		return cmp.Or(s.keeper.driver.Interrupted(ctx), err)
	}
	return nil
}

func (s *Solver) accountIndex() {
	s.config.Accountant.Account(string(s.found.kind), coordinator.Counts{})
}

// Table implements solver.Solver.
func (s *Solver) Table(ctx context.Context, targets *solver.Ends) (solver.Table, error) {
	if s.config.Mode == Never {
		return s.plain.Table(ctx, targets)
	}
	return &table{solver: s, targets: targets, rowsLeft: s.config.Rows}, nil
}

// table chooses when it sees its first rows, and again for each band until an index
// has taken over.
type table struct {
	solver   *Solver
	targets  *solver.Ends
	rowsLeft int
	indexed  solver.Table
}

func (t *table) Rows(ctx context.Context, sources *solver.Ends, out *solver.Answers) error {
	s := t.solver
	rows := max(t.rowsLeft, sources.Len())
	t.rowsLeft -= sources.Len()
	if sources.Len() == 0 || t.targets.Len() == 0 {
		return nil
	}
	indexed, err := s.prepare(ctx, work{sources: sources, targets: t.targets, rows: rows})
	if err != nil {
		return err
	}
	if !indexed || t.indexed == nil && s.starsAreCheaper(rows, t.targets.Len()) {
		return t.search(ctx, sources, out)
	}
	return s.onIndex(ctx, func(ctx context.Context) (err error) {
		if t.indexed == nil {
			t.indexed, err = s.index.Table(ctx, t.targets)
			if err != nil {
				return err
			}
		}
		return t.indexed.Rows(ctx, sources, out)
	})
}

// starsAreCheaper reports whether a table is so narrow that a few searches of the
// whole graph cost less than looking up each of its ends in the index.
func (s *Solver) starsAreCheaper(rows, columns int) bool {
	lookUps := s.found.lookUpCost(rows + columns)
	return s.config.Mode == Auto && time.Duration(min(rows, columns))*treeCost(s.layout) < lookUps
}

func (t *table) search(ctx context.Context, sources *solver.Ends, out *solver.Answers) error {
	s := t.solver
	if err := s.guideSearch(work{sources: sources, targets: t.targets, rows: sources.Len()}); err != nil {
		return err
	}
	searched, err := s.search.Table(ctx, t.targets)
	if err != nil {
		return err
	}
	defer s.rent(time.Now(), min(sources.Len(), t.targets.Len()))
	return searched.Rows(ctx, sources, out)
}

// Nearest implements solver.Solver.
func (s *Solver) Nearest(ctx context.Context, source solver.End, targets *solver.Ends, k int, out *solver.Answers) error {
	// A search stops at the k-th target, so the more targets there are, the less it
	// costs. The index looks at every one.
	searchCost := float64(treeCost(s.layout)) * float64(k) / float64(max(targets.Len(), k))
	indexed, err := s.cheaperByIndex(ctx, searchCost, func(b *built) time.Duration { return b.lookUpCost(targets.Len()) })
	switch {
	case err != nil:
		return err
	case indexed:
		return s.onIndex(ctx, func(ctx context.Context) error { return s.index.Nearest(ctx, source, targets, k, out) })
	case s.config.Mode != Never:
		defer s.rent(time.Now(), 1)
	}
	return s.plain.Nearest(ctx, source, targets, k, out)
}

// Tree implements solver.Solver.
func (s *Solver) Tree(ctx context.Context, root solver.End, backward bool) (tree solver.Tree, err error) {
	// The index visits every vertex, while a search stops at the maximum cost.
	searchCost := float64(treeCost(s.layout)) / float64(s.config.Search.Workers)
	if s.config.Search.Capped {
		searchCost = 0
	}
	indexed, err := s.cheaperByIndex(ctx, searchCost, (*built).treeCost)
	switch {
	case err != nil:
		return nil, err
	case indexed && s.found.kind == hierarchyKind:
		err = s.onIndex(ctx, func(ctx context.Context) (err error) {
			tree, err = s.index.Tree(ctx, root, backward)
			return err
		})
		return tree, err
	case s.config.Mode != Never && searchCost > 0 && !s.layout.Profile.Hubs:
		defer s.rent(time.Now(), 1)
	}
	return s.plain.Tree(ctx, root, backward)
}

// cheaperByIndex reports whether an index should answer one question, given what
// the search would cost in nanoseconds.
func (s *Solver) cheaperByIndex(ctx context.Context, searchCost float64, indexCost func(*built) time.Duration) (bool, error) {
	if s.config.Mode == Never || s.config.Mode == Auto && searchCost == 0 {
		return false, nil
	}
	found, err := s.demand(ctx)
	return found && (s.config.Mode == Always || float64(indexCost(s.found)) < searchCost), err
}
