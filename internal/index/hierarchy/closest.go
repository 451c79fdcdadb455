package hierarchy

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy/minplus"
)

func compareMatches(a, b solver.Match) int {
	if a.Distance != b.Distance {
		return cmp.Compare(a.Distance, b.Distance)
	}
	return a.Target - b.Target
}

// buckets is a solver.Closest. Each ancestor of a target, a hub, has a bucket of the nearest
// targets under it, in order (Knopp and others, 2007). A source reads the start of the
// bucket of each of its own ancestors.
type buckets[W lane] struct {
	*query[W]
	k          int
	targets    *solver.Ends
	leaving    direction // from a source
	hubOf      []uint32  // by rank, the number of a hub, or none
	hubs       []hub
	shortlists []shortlist // by member of the team
}

type hub struct {
	nearest float64 // the distance of the first match, at hand
	parent  uint32  // a hub, or none
	matches []solver.Match
}

// Closest implements solver.CloseFinder.
func (q *query[W]) Closest(ctx context.Context, targets *solver.Ends, k int, backward bool) (solver.Closest, error) {
	b := &buckets[W]{query: q, k: max(min(k, targets.Len()), 1), targets: targets, leaving: leaving(backward)}
	b.shortlists = make([]shortlist, q.team.Size())
	b.findHubs(targets)
	if err := b.fill(ctx, targets); err != nil {
		return nil, err
	}
	return b, nil
}

func (b *buckets[W]) findHubs(targets *solver.Ends) {
	seeds := make(solver.End, 0, targets.Seeds())
	for i := range targets.Len() {
		seeds = append(seeds, targets.At(i)...)
	}
	ranks := b.AppendAncestors(nil, b.sortedRanks(nil, seeds), none)
	b.hubOf = slices.Repeat([]uint32{none}, b.Vertices())
	b.hubs = make([]hub, len(ranks))
	for number, r := range slices.Backward(ranks) {
		b.hubOf[r], b.hubs[number].parent = uint32(number), none
		if b.Parent[r] != none {
			b.hubs[number].parent = b.hubOf[b.Parent[r]]
		}
	}
}

// draftBucket is one member's share of a bucket, while it is being filled.
type draftBucket struct {
	matches []solver.Match
	full    bool    // it has had k matches,
	bound   float64 // of which this was the furthest
}

// fill labels each target, and puts it in the buckets of its hubs.
func (b *buckets[W]) fill(ctx context.Context, targets *solver.Ends) error {
	drafts := make([][]draftBucket, b.team.Size())
	var held atomic.Int64
	err := b.eachEnd(ctx, targets.Len(), func(w *workspace[W], member, target int) error {
		if drafts[member] == nil {
			drafts[member] = make([]draftBucket, len(b.hubs))
		}
		grown := 0
		for _, seed := range targets.At(target) {
			grown += b.addSeed(w, drafts[member], target, seed)
		}
		if held.Add(int64(grown))*int64(unsafe.Sizeof(solver.Match{})) > b.tableRoom() {
			return fmt.Errorf("%w: too many targets are within the limit", index.ErrTooLarge)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return b.eachEnd(ctx, len(b.hubs), func(_ *workspace[W], _, number int) error {
		h := &b.hubs[number]
		for _, draft := range drafts {
			if draft != nil {
				h.matches = append(h.matches, draft[number].matches...)
				draft[number].matches = nil
			}
		}
		h.matches, h.nearest = nearestOf(h.matches, b.k), math.Inf(1)
		if len(h.matches) > 0 {
			h.nearest = h.matches[0].Distance
		}
		return nil
	})
}

// addSeed returns by how many matches the buckets have grown.
func (b *buckets[W]) addSeed(w *workspace[W], drafts []draftBucket, target int, seed solver.Seed) (grown int) {
	r := b.Rank[seed.Vertex]
	label := w.label(r, b.leaving.opposite(), false)
	for depth, number := int(b.Depth[r]), b.hubOf[r]; depth >= 0; depth, number = depth-1, b.hubs[number].parent {
		bucket := &drafts[number]
		match := solver.Match{Target: target, Distance: minplus.Widen(label.Weights[depth]) + seed.Cost, Length: float64(label.Length(depth)) + seed.Length}
		if match.Distance >= b.options.Limit || bucket.full && match.Distance > bucket.bound {
			continue
		}
		size := len(bucket.matches)
		if size > 0 && bucket.matches[size-1].Target == target {
			lower(&bucket.matches[size-1], match, b.slack)
			continue
		}
		if size >= 2*b.k {
			bucket.matches = nearestOf(bucket.matches, b.k)
			bucket.full, bucket.bound = true, bucket.matches[b.k-1].Distance
		}
		bucket.matches = append(bucket.matches, match)
		grown += len(bucket.matches) - size
	}
	return grown
}

// lower takes in another way to the same target.
func lower(m *solver.Match, other solver.Match, slack minplus.Slack) {
	best := total{m.Distance, m.Length}
	best.offer(other.Distance, other.Length, slack)
	m.Distance, m.Length = best.distance, best.length
}

// nearestOf sorts matches, and returns the first k.
func nearestOf(matches []solver.Match, k int) []solver.Match {
	slices.SortFunc(matches, compareMatches)
	return matches[:min(k, len(matches))]
}

func (b *buckets[W]) Rows(ctx context.Context, sources *solver.Ends) ([][]solver.Match, error) {
	rows := make([][]solver.Match, sources.Len())
	err := b.eachEnd(ctx, len(rows), func(w *workspace[W], member, i int) error {
		list := &b.shortlists[member]
		list.reset(b.targets.Len(), b.options.Limit)
		for _, seed := range sources.At(i) {
			b.scan(w, seed, list)
		}
		list.trim(b.k)
		rows[i] = slices.Clone(list.matches)
		return b.measureLast(ctx, w, sources.At(i), rows[i])
	})
	return rows, err
}

// measureLast finds the lengths of the matches in last place again. Where rounding breaks
// a tie for that place, the shortest of a target's paths may have been cut from a list.
func (b *buckets[W]) measureLast(ctx context.Context, w *workspace[W], source solver.End, row []solver.Match) error {
	if !b.options.Lengths || len(row) < b.k {
		return nil
	}
	for i := b.k - 1; i >= 0 && row[i].Distance*float64(b.slack) >= row[b.k-1].Distance; i-- {
		from, to := source, b.targets.At(row[i].Target)
		if b.leaving == down {
			from, to = to, from
		}
		best, err := b.route(ctx, w, from, to, false)
		if err != nil {
			return err
		}
		row[i].Length = best.length
	}
	return nil
}

// scan offers a shortlist the targets in the buckets above a seed. The deepest come
// first, since they tend to be the nearest and so tighten the bound.
func (b *buckets[W]) scan(w *workspace[W], seed solver.Seed, list *shortlist) {
	r := b.Rank[seed.Vertex]
	label := w.label(r, b.leaving, false)
	for r != none && b.hubOf[r] == none {
		r = b.Parent[r]
	}
	if r == none {
		return
	}
	for depth, number := int(b.Depth[r]), b.hubOf[r]; depth >= 0; depth, number = depth-1, b.hubs[number].parent {
		h := &b.hubs[number]
		distance := seed.Cost + minplus.Widen(label.Weights[depth])
		if !list.wants(distance+h.nearest, b.slack) {
			continue
		}
		length := seed.Length + float64(label.Length(depth))
		for _, m := range h.matches {
			if !list.wants(distance+m.Distance, b.slack) {
				break
			}
			list.offer(solver.Match{Target: m.Target, Distance: distance + m.Distance, Length: length + m.Length}, b.slack)
		}
		if list.changes >= b.k && len(list.matches) >= b.k {
			list.trim(b.k)
		}
	}
}

// shortlist is the targets that may be among the nearest of one source.
type shortlist struct {
	matches []solver.Match
	places  []int // by target, its place in matches if it is there
	limit   float64
	bound   float64 // k targets are this near
	changes int     // since the last trim
}

func (l *shortlist) reset(targets int, limit float64) {
	if l.places == nil {
		l.places = make([]int, targets)
	}
	l.matches, l.changes = l.matches[:0], 0
	l.limit, l.bound = limit, limit
}

func (l *shortlist) wants(distance float64, slack minplus.Slack) bool {
	return distance < l.limit && distance <= l.bound*float64(slack)
}

func (l *shortlist) offer(m solver.Match, slack minplus.Slack) {
	l.changes++
	if place := l.places[m.Target]; place < len(l.matches) && l.matches[place].Target == m.Target {
		lower(&l.matches[place], m, slack)
		return
	}
	l.places[m.Target] = len(l.matches)
	l.matches = append(l.matches, m)
}

// trim keeps the nearest k, in order.
func (l *shortlist) trim(k int) {
	l.matches, l.changes = nearestOf(l.matches, k), 0
	for place, m := range l.matches {
		l.places[m.Target] = place
	}
	if len(l.matches) == k {
		l.bound = l.matches[k-1].Distance
	}
}
