package choice

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/index"
)

// ErrNoIndex means that an index was demanded, and that none could be built.
var ErrNoIndex = errors.New("no index can be built for this graph")

const (
	// minSaving is the least time, on one core, that a build must be expected to save.
	// Below it nobody would notice, and the memory is better left free.
	minSaving = 20 * time.Millisecond
	// indexPairCost is what a pair costs with an index that is not yet built, at a guess.
	indexPairCost = 4 * time.Microsecond
	// landmarkSaving is the share of a long search that landmarks save.
	landmarkSaving = 0.6
	// longSearch is the share of the graph that a pair's search must cover for
	// landmarks to help it. In a small world, two sides meet long before that.
	longSearch = 1.0 / 32
	// memoryShare is how much of the memory limit a build may take. The rest is for
	// the searches that run meanwhile.
	memoryShare = 0.75
)

// saving returns the seconds that the index would take off searches that cost f.
func (c candidate) saving(f forecast) float64 {
	switch {
	case c.kind != landmarksKind && f.perPair > 0:
		return f.total * (1 - indexPairCost.Seconds()/f.perPair)
	case c.kind != landmarksKind:
		return f.total
	case f.reach > longSearch:
		return landmarkSaving * f.total
	}
	return 0
}

// price returns the saving, in seconds, from which the index is worth building.
func (c candidate) price() float64 { return (c.cost + minSaving).Seconds() }

// findIndex looks for an index that answers at once, and reports whether it found one.
func (s *Solver) findIndex(ctx context.Context) bool {
	if s.found != nil {
		return true
	}
	k, g := s.keeper, s.layout
	switch held, side := k.holding(), k.side.Load(); {
	case s.own.answers(g):
		s.found = s.own
	case held.answers(g):
		s.found = held
	case side.answers(g):
		s.found = side
	case held == nil:
		s.explainStored()
	case s.config.Temporary && s.config.Search.Lone && held.bounds(g):
		// A* under that bound is quicker than a repair.
	default:
		s.found = k.repair(ctx, g, s.config.Temporary)
	}
	if s.found == nil {
		return false
	}
	s.index = s.found.solver(k.pool.Team(s.config.Search.Workers), s.config.Search.Options)
	s.say("the %s, which is ready", s.found.kind)
	return true
}

// explainStored says, once in a call, why the index that came with the graph is not used.
func (s *Solver) explainStored() {
	if err := s.keeper.storedErr; err != nil && !s.explainedStored {
		s.explainedStored = true
		s.say("passed over the stored one: %v", err)
	}
}

// prepare builds an index if the mode demands one, or if the work repays it. It
// reports whether there is an index. For a stream it does not wait, but leaves the
// build in s.pending.
func (s *Solver) prepare(ctx context.Context, w work) (bool, error) {
	s.collectPending()
	found, err := s.demand(ctx)
	if found || err != nil {
		return found, err
	}
	if s.config.Search.Lone || w.pairs() == 0 {
		return false, nil
	}
	if running := s.keeper.runningBuild(); running != nil && s.config.Stream {
		s.pending = running
		return false, nil
	}
	return s.buildFor(ctx, w)
}

// buildFor is the end of prepare, which tries each kind of index that the work repays.
// A try that gives up is remembered, so the candidates grow fewer or dearer.
func (s *Solver) buildFor(ctx context.Context, w work) (indexed bool, err error) {
	var f forecast
	for {
		candidates, _ := s.keeper.candidates(s.layout, s.buildBytes(), false)
		if s.own != nil {
			candidates = slices.DeleteFunc(candidates, func(c candidate) bool { return c.kind == s.own.kind })
		}
		if len(candidates) == 0 {
			s.say("none; no further kind suits the graph")
			return false, nil
		}
		if f.total == 0 {
			f, err = s.forecast(ctx, w, cheapest(candidates)+minSaving)
			if err != nil {
				return false, err
			}
		}
		o, pays := s.orderFor(candidates, f)
		if !pays {
			return false, nil
		}
		err = s.place(ctx, o)
		if err != nil || o.background {
			return false, err
		}
		indexed = s.findIndex(ctx)
		if indexed || o.kind == landmarksKind && s.own != nil {
			return indexed, nil
		}
	}
}

func cheapest(candidates []candidate) time.Duration {
	return slices.MinFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.cost, b.cost) }).cost
}

// orderFor returns an order for the first candidate that the work repays, if any.
func (s *Solver) orderFor(candidates []candidate, f forecast) (order, bool) {
	workers := float64(s.config.Search.Workers)
	for _, c := range candidates {
		saving := c.saving(f)
		if saving < c.price() {
			continue
		}
		s.say("building the %s, as searching would take about %.2g s, and building about %.2g s", c.kind, f.total/workers, c.cost.Seconds()/workers)
		o := s.order(c, s.layout, s.config.Stream)
		if !o.background {
			o.budget.Time = time.Duration(min(saving/workers, maxBudget.Seconds()) * float64(time.Second))
		}
		return o, true
	}
	first := candidates[0]
	s.say("none, as searching should take %.2g s at most, and building the %s about %.2g s", f.total/workers, first.kind, first.cost.Seconds()/workers)
	return order{}, false
}

// maxBudget keeps the time allowed for a build within a time.Duration.
const maxBudget = 1000 * time.Hour

// demand finds an index, or builds the engine's first if the mode is Always. It
// never waits for a later one: while that is built, the search answers.
func (s *Solver) demand(ctx context.Context) (bool, error) {
	k := s.keeper
	for !s.findIndex(ctx) {
		if s.config.Mode != Always || k.hadExact.Load() {
			return false, nil
		}
		g := k.current()
		candidates, refusals := k.candidates(g, s.buildBytes(), true)
		if len(candidates) == 0 {
			return false, noIndex(refusals)
		}
		s.say("building the %s, as asked", candidates[0].kind)
		if err := s.place(ctx, s.order(candidates[0], g, false)); err != nil {
			return false, err
		}
	}
	return true, nil
}

func noIndex(refusals []error) error {
	reasons := make([]string, len(refusals))
	for i, err := range refusals {
		reasons[i] = err.Error()
	}
	return fmt.Errorf("%w (%s)", ErrNoIndex, strings.Join(reasons, "; "))
}

func (s *Solver) buildBytes() int64 {
	return max(int64(memoryShare*float64(s.config.Search.MaxMemory)), 1)
}

func (s *Solver) order(c candidate, g *layout.Graph, background bool) order {
	o := order{
		candidate: c, graph: g, temporary: s.config.Temporary && g == s.layout,
		workers: s.config.Search.Workers, budget: index.Budget{Bytes: s.buildBytes()}, background: background,
	}
	if progress := s.config.Progress; progress != nil {
		o.budget.Progress = func(done float64) { progress(string(c.kind), done) }
	}
	return o
}

// place starts a build, and waits for it unless it is for the background. A build
// that gives up is no error, since the search can answer.
func (s *Solver) place(ctx context.Context, o order) error {
	b, err := s.keeper.start(o)
	if err != nil {
		return err
	}
	if o.background {
		s.pending = b
		return nil
	}
	began := time.Now()
	err = s.keeper.wait(ctx, b)
	s.config.Accountant.AccountBuild(time.Since(began))
	if err == nil {
		s.collect(b)
	}
	return err
}

// collectPending books the background build that this call met, once it has ended.
func (s *Solver) collectPending() {
	if b := s.pending; b != nil && b.finished() {
		s.pending = nil
		s.config.Accountant.AccountBuild(b.took)
		s.collect(b)
	}
}

// collect takes the outcome of a build. The call holds on to an index that helps it,
// since the keeper may prefer another.
func (s *Solver) collect(b *build) {
	if b.err != nil {
		s.say("gave up after %.2g s on the %v", b.took.Seconds(), b.err)
		return
	}
	s.say("built the %s in %.2g s", b.kind, b.took.Seconds())
	if b.helps(s.layout) {
		s.own = b.result
	}
}

// payRent books the time of some searches that an index would have spared, and
// starts a build in the background once the rent would have bought one.
func (s *Solver) payRent(took time.Duration, pairs int) {
	k := s.keeper
	rent := k.rent.Add(took)
	rentPairs := k.rentPairs.Add(int64(pairs))
	eager := s.config.Mode == Always || !s.config.Temporary && k.holding().adapts(s.layout)
	if rent < max(k.nextLook.Load(), minSaving) && !eager {
		return
	}
	k.nextLook.Store(rent + rent/8) // Looking after every short query would slow it.
	g := k.current()
	if k.holding().answers(g) || k.runningBuild() != nil {
		return
	}
	candidates, _ := k.candidates(g, s.buildBytes(), s.config.Mode == Always)
	if len(candidates) == 0 {
		return
	}
	c := candidates[0]
	spent := forecast{total: rent.Seconds(), perPair: rent.Seconds() / float64(max(rentPairs, 1))}
	spent.reach = spent.perPair / treeCost(g).Seconds()
	if eager || c.saving(spent) >= c.price() {
		s.say("building the %s in the background, as searches have taken %.2g s", c.kind, rent.Seconds())
		s.pending, _ = k.start(s.order(c, g, true)) // It fails only once the engine is closed.
	}
}

// say explains a decision, unless it is the same as the last.
func (s *Solver) say(format string, args ...any) {
	if say := s.config.Search.Say; say != nil && format != s.said {
		s.said = format
		say("index: " + fmt.Sprintf(format, args...))
	}
}
