package paths

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/road/turns"
)

// The k shortest routes are found as by Yen (1971) and Lawler (1972). The routes that
// are not yet listed fall into classes: each follows a listed route up to some node, its
// spur, and then takes a step that no listed route takes. The next route is the best of
// any class, and its class then splits into one for each of its later nodes.
//
// Yen searches every class. Here a class waits under a lower bound, the cost up to the
// spur plus one step plus the distance from there to the target, and is searched only
// once that is the least of all. The search is A* under the same distances, so it scans
// little more than its answer. If it does stray, it yields to the next class.

// ErrTooMany means that the routes do not fit in the memory.
var ErrTooMany = errors.New("the paths need more memory than its limit")

const (
	// stepBytes is about what a step of a route takes, with its class and its share of the answer.
	stepBytes = 256
	// firstAllowance is how many nodes the first search of a class scans before it may yield.
	firstAllowance = 32
)

// class is the loopless routes that follow route up to its node spur, and then take
// none of the banned steps.
type class struct {
	route  *Route
	spur   int
	banned []turns.Step
	best   *Route // nil until it is found
	// allowance is how much the next search scans before it may yield. It is twice what
	// the last one did, so starting afresh each time at most doubles the work.
	allowance int
}

// label is the best known way from the spur to a node.
type label struct {
	step   turns.Step // the last, whose head is the node
	cost   float64    // from Start
	parent int32
}

type lister struct {
	loopFinder
	toTarget func(node uint32) float64
	classes  queue[*class]
	bytes    int64

	labels  []label
	labelOf table[int32] // from 1
	open    queue[int32]
}

// Shortest returns the k shortest loopless routes, shortest first, or all if there are
// fewer. toTarget gives the distance from a routing vertex to the target.
func Shortest(q Question, k int, toTarget func(v uint32) float64, maxBytes int64) ([]*Route, error) {
	l := &lister{loopFinder: newLoopFinder(q), toTarget: toTarget, labelOf: newTable[int32](q.Finish)}
	l.wait(&class{route: newRoute(nil), allowance: firstAllowance}, 0)
	var found []*Route
	for len(found) < k && len(l.classes) > 0 {
		if l.bytes > maxBytes {
			return nil, ErrTooMany
		}
		c := l.classes.pop().item
		if c.best == nil {
			if err := l.search(c); err != nil {
				return nil, err
			}
		} else if l.split(c) {
			found = append(found, c.best)
		}
	}
	sortByCost(found) // Rounding may have put two nearly equal ones out of order.
	return found, nil
}

func sortByCost(routes []*Route) {
	slices.SortStableFunc(routes, func(a, b *Route) int { return cmp.Compare(a.Cost(), b.Cost()) })
}

// wait queues a class under a lower bound on its routes. Among equals, one whose best
// route is known comes first, and then the one that has the least way to go.
func (l *lister) wait(c *class, bound float64) {
	progress := c.route.costs[c.spur]
	if c.best != nil {
		progress = math.Inf(1)
	}
	if bound < l.Limit {
		l.classes.push(entry[*class]{bound, progress, c})
	}
}

func (l *lister) bound(node uint32) float64 {
	if node == l.Finish {
		return 0
	}
	return l.toTarget(node)
}

// split queues the classes of the other routes of a class, and reports whether its best
// is loopless. A search avoids every loop but one that ties with its own short cut.
func (l *lister) split(c *class) bool {
	r := c.best
	l.listVisits(r)
	for spur := c.spur; spur < len(r.Steps); spur++ {
		banned := r.Steps[spur : spur+1 : spur+1]
		if spur == c.spur {
			banned = append(banned, c.banned...)
		}
		steps, rest := l.stepsAt(r, spur), math.Inf(1)
		for _, step := range steps {
			if !slices.Contains(banned, step) {
				rest = min(rest, step.Weight+l.bound(step.Head))
			}
		}
		if !math.IsInf(rest, 1) {
			l.wait(&class{route: r, spur: spur, banned: banned, allowance: firstAllowance}, r.costs[spur]+rest)
		}
		if !slices.Contains(steps, r.Steps[spur]) {
			return false
		}
	}
	return true
}

// search looks for the best route of a class, and queues the class again with that
// route or with a higher bound, unless it is empty.
func (l *lister) search(c *class) error {
	l.begin(c)
	nextLook := firstAllowance
	for scanned := 0; len(l.open) > 0; scanned++ {
		if scanned%checkEvery == 0 {
			if err := l.Interrupted(); err != nil {
				return err
			}
		}
		if scanned == nextLook {
			if l.isWalledIn(c, scanned) {
				return nil
			}
			nextLook *= 2
		}
		e := l.open.pop()
		at := l.labels[e.item]
		switch {
		case e.progress > at.cost: // A better way has been found since.
		case at.step.Head == l.Finish:
			c.best = l.trace(c, e.item)
			l.wait(c, c.best.Cost())
			return nil
		case scanned >= c.allowance && len(l.classes) > 0 && e.key > l.classes[0].key:
			c.allowance = 2 * scanned
			l.wait(c, e.key)
			return nil
		default:
			for _, step := range l.stepsAfter(c.route, c.spur+1, at.step.Head, at.cost) {
				l.relax(e.item, step)
			}
		}
	}
	return nil
}

// isWalledIn reports whether a class is empty because its routes begin by blocking every
// way to the target, as when that lies in a cul-de-sac. The search would learn that only by
// scanning the whole graph. This walks back from the target, over at most some nodes.
func (l *lister) isWalledIn(c *class, most int) bool {
	spur := l.node(c.route, c.spur)
	inside := []uint32{l.Finish}
	isInside := map[uint32]bool{}
	var tails []uint32
	for i := 0; i < len(inside); i++ {
		tails = l.AppendTails(tails[:0], inside[i])
		if len(inside)+len(tails) > most {
			return false
		}
		for _, tail := range tails {
			if isInside[tail] || !l.mayStep(c, tail, inside[i]) {
				continue
			}
			if tail == spur {
				return false
			}
			isInside[tail] = true
			inside = append(inside, tail)
		}
	}
	return true
}

// mayStep reports whether a route of a class may go from tail to head, at or after its spur.
func (l *lister) mayStep(c *class, tail, head uint32) bool {
	leads := func(step turns.Step) bool { return step.Head == head }
	switch tail {
	case l.node(c.route, c.spur):
		return slices.ContainsFunc(l.stepsAt(c.route, c.spur), func(step turns.Step) bool {
			return leads(step) && !slices.Contains(c.banned, step)
		})
	case l.Start:
		return false
	}
	// No route gets there for less than the spur's cost, and the least cost rules out the fewest steps.
	return slices.ContainsFunc(l.stepsAfter(c.route, c.spur+1, tail, c.route.costs[c.spur]), leads)
}

// begin forgets the last search, and scans the spur, which has label 0.
func (l *lister) begin(c *class) {
	for _, old := range l.labels {
		*l.labelOf.at(old.step.Head) = 0
	}
	spur := l.node(c.route, c.spur)
	l.labels = append(l.labels[:0], label{step: turns.Step{Head: spur}, cost: c.route.costs[c.spur]})
	*l.labelOf.at(spur) = 1
	l.open = l.open[:0]
	for _, step := range l.stepsAt(c.route, c.spur) {
		if !slices.Contains(c.banned, step) {
			l.relax(0, step)
		}
	}
}

func (l *lister) relax(parent int32, step turns.Step) {
	cost := l.labels[parent].cost + step.Weight
	number := l.labelOf.at(step.Head)
	if *number > 0 && l.labels[*number-1].cost <= cost {
		return
	}
	key := cost + l.bound(step.Head)
	if key >= l.Limit {
		return
	}
	if *number == 0 {
		l.labels = append(l.labels, label{})
		*number = int32(len(l.labels))
	}
	l.labels[*number-1] = label{step, cost, parent}
	l.open.push(entry[int32]{key, cost, *number - 1})
}

// trace returns the route of a class that ends with some label.
func (l *lister) trace(c *class, last int32) *Route {
	steps := slices.Clone(c.route.Steps[:c.spur])
	for i := last; i > 0; i = l.labels[i].parent {
		steps = append(steps, l.labels[i].step)
	}
	slices.Reverse(steps[c.spur:])
	l.bytes += stepBytes * int64(len(steps))
	return newRoute(steps)
}
