// Package choice decides, for each call of an engine, whether the search or an
// index answers, and builds an index when that pays.
//
// Work of a known size is priced from a sample, and waits for a build that would
// take less time than it saves. Other work rents: it searches, and once the
// searches have cost as much as a build would, one starts in the background. So no
// run takes much more than twice the time that hindsight would have allowed.
//
// A Keeper is safe for concurrent use. A Solver serves one goroutine at a time.
package choice

import (
	"context"
	"errors"
	"sync"
	"time"
	"weak"

	"go.uber.org/atomic"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/topology"
	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/index"
)

// Keeper holds the index of an engine, and runs its builds, one at a time.
type Keeper struct {
	driver  *driver.Driver
	pool    *pool.Pool
	current func() *layout.Graph // the version that queries get unless they ask for another

	held atomic.Pointer[built]
	// side is the last index of a version that one call made for itself, or that the
	// engine has left behind, so that it does not displace held.
	side atomic.Pointer[built]
	// beyondRepair is the last version that differed too much from held to repair it.
	beyondRepair atomic.Pointer[layout.Graph]
	// hadExact says that there has been an index that gives distances.
	hadExact atomic.Bool

	loadStored sync.Once
	storedErr  error // why the stored index was passed over; set by loadStored

	rent      atomic.Duration // spent searching since the last build began
	rentPairs atomic.Int64    // the questions that it went on
	nextLook  atomic.Duration // the rent at which to think of building again
	buildTime atomic.Duration

	life   context.Context // ends with the engine
	end    context.CancelFunc
	builds sync.WaitGroup

	mutex    sync.Mutex
	running  *build
	failures map[attempt]failure
}

// attempt is a kind of index on one topology, which it does not keep in memory.
type attempt struct {
	kind     kind
	topology weak.Pointer[topology.Topology]
}

func attemptOn(g *layout.Graph, kind kind) attempt { return attempt{kind, weak.Make(g.Topology)} }

// failure is a build that gave up, and the budget that it had.
type failure struct {
	err    error
	budget index.Budget
}

// NewKeeper returns the keeper of an engine, whose graph current returns.
func NewKeeper(d *driver.Driver, p *pool.Pool, current func() *layout.Graph) *Keeper {
	k := &Keeper{driver: d, pool: p, current: current, failures: map[attempt]failure{}}
	k.life, k.end = context.WithCancel(context.Background())
	return k
}

// Close stops any build, and waits for it.
func (k *Keeper) Close() {
	k.mutex.Lock()
	k.end() // Under the lock, so that no build starts after the wait has.
	k.mutex.Unlock()
	k.builds.Wait()
	k.held.Store(nil)
	k.side.Store(nil)
}

// State describes the index of an engine.
type State struct {
	Kind     string // "" if none is held for the current version
	Bytes    int64
	Building bool
}

// State describes the index as it is now, for an engine whose calls have some mode.
func (k *Keeper) State(mode Mode) State {
	state := State{Building: k.runningBuild() != nil}
	held, g := k.held.Load(), k.current()
	if mode != Never { // Otherwise a stored index stays unread.
		held = k.holding()
	}
	if held.answers(g) || held.adapts(g) || held.bounds(g) {
		state.Kind, state.Bytes = string(held.kind), held.bytes()
	}
	return state
}

// BuildTime returns the time of all builds so far, those that gave up included.
func (k *Keeper) BuildTime() time.Duration { return k.buildTime.Load() }

// holding returns the index that is held, at first the one stored with the graph. If
// that fails its check there is none, as the search or a new build gives the same answers.
func (k *Keeper) holding() *built {
	k.loadStored.Do(func() {
		b, err := stored(k.life, k.current(), k.pool.Team(k.driver.Workers()))
		k.storedErr = err
		k.hadExact.Store(b.exact())
		k.held.Store(b)
	})
	return k.held.Load()
}

// keep holds a new index, unless the one that is held is of more use to the engine's
// current version.
func (k *Keeper) keep(b *built, temporary bool) {
	held, g := k.holding(), k.current()
	outdated := held.answers(g) && !b.answers(g)
	wouldDisplace := temporary && held.exact() && held.sharesTopology(g)
	switch {
	case !outdated && !wouldDisplace:
		k.held.Store(b)
	case b.exact():
		k.side.Store(b)
	}
	if b.exact() {
		k.hadExact.Store(true)
	}
}

// repair returns an index of g if the held one needs only a small repair, or nil.
func (k *Keeper) repair(ctx context.Context, g *layout.Graph, temporary bool) *built {
	held := k.holding()
	if !held.adapts(g) || k.beyondRepair.Load() == g {
		return nil
	}
	x, ok := held.hierarchy.Repair(ctx, g)
	if !ok {
		if ctx.Err() == nil {
			k.beyondRepair.Store(g)
		}
		return nil
	}
	b := ofHierarchy(x)
	k.keep(b, temporary)
	return b
}

// candidates returns what could be built for g within some memory, the best first,
// and why the other kinds cannot. A kind that once proved slow is priced at twice
// the time that it was given, so that all its tries cost little more than the last.
func (k *Keeper) candidates(g *layout.Graph, bytes int64, exactOnly bool) (list []candidate, refusals []error) {
	held := k.holding()
	k.mutex.Lock()
	defer k.mutex.Unlock()
	for _, kind := range kindsFor(g, exactOnly) {
		// Landmarks add nothing to other bounds, and must not take a hierarchy's place.
		if kind == landmarksKind && (g.Landmarks.Count > 0 || held.bounds(g) || held.adapts(g)) {
			continue
		}
		c := newCandidate(kind, g, held)
		f, failed := k.failures[attemptOn(g, kind)]
		switch {
		case !failed:
		case errors.Is(f.err, index.ErrTooSlow):
			c.cost = max(c.cost, 2*f.budget.Time*time.Duration(k.driver.Workers()))
		case errors.Is(f.err, index.ErrTooLarge) && bytes > f.budget.Bytes:
		default:
			refusals = append(refusals, f.err)
			continue
		}
		list = append(list, c)
	}
	return list, refusals
}
