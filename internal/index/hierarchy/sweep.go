package hierarchy

import (
	"context"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy/minplus"
)

// field is the distance between one end and every vertex, by rank. It is in float64
// whatever the lanes, since it includes the costs of the seeds.
type field struct {
	distances []float64
	lengths   []float64 // nil unless they can matter
}

// sweep fills a field, as PHAST does (Delling and others, 2011): up through the
// ancestors of the root, then down through all the vertices, with no queue.
func (q *query[W]) sweep(ctx context.Context, root solver.End, backward bool, team pool.Team, f *field) error {
	if f.distances == nil {
		f.distances = make([]float64, q.Vertices())
		if q.options.Lengths || q.options.Paths {
			f.lengths = make([]float64, q.Vertices())
		}
	}
	minplus.Fill(f.distances, math.Inf(1))
	clear(f.lengths)
	q.rise(root, leaving(backward), f, q.AppendAncestors(nil, q.sortedRanks(nil, root), none))
	side := q.sides[leaving(backward).opposite()]
	for _, wave := range slices.Backward(q.Waves) {
		err := team.Each(ctx, len(wave), func(_, shard int) error {
			if f.lengths == nil {
				q.descend(wave[shard], side, f.distances)
			} else {
				q.descendWithLengths(wave[shard], side, f)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// rise writes the distances between an end and its ancestors by shortcuts in one
// direction. The ancestors are in rising order, and start at +Inf.
func (m *metric[W]) rise(root solver.End, d direction, f *field, ancestors []uint32) {
	for _, seed := range root {
		f.offer(m.Rank[seed.Vertex], seed.Cost, seed.Length, m.slack)
	}
	for _, r := range ancestors {
		distance, row := f.distances[r], m.sides[d].row(r)
		if math.IsInf(distance, 1) {
			continue
		}
		for i, head := range m.HeadsOf(r) {
			if f.lengths == nil {
				f.distances[head] = min(f.distances[head], distance+minplus.Widen(row.Weights[i]))
			} else {
				f.offer(head, distance+minplus.Widen(row.Weights[i]), f.lengths[r]+float64(row.Length(i)), m.slack)
			}
		}
	}
}

func (f *field) offer(r uint32, distance, length float64, slack minplus.Slack) {
	if f.lengths != nil && slack.Prefers(distance, length, f.distances[r], f.lengths[r]) {
		f.lengths[r] = length
	}
	f.distances[r] = min(f.distances[r], distance)
}

// descend settles some ranks, from the last to the first.
func (m *metric[W]) descend(ranks []uint32, side *side[W], distances []float64) {
	for i := len(ranks) - 1; i >= 0; i-- {
		r := ranks[i]
		heads := m.HeadsOf(r)
		weights := side.weights(r)[:len(heads)]
		// Distances are in the order of their bits, and integers have the quicker minimum.
		least := math.Float64bits(distances[r])
		for j, head := range heads {
			least = min(least, math.Float64bits(distances[head]+minplus.Widen(weights[j])))
		}
		distances[r] = math.Float64frombits(least)
	}
}

func (m *metric[W]) descendWithLengths(ranks []uint32, side *side[W], f *field) {
	for _, r := range slices.Backward(ranks) {
		row := side.row(r)
		best := total{f.distances[r], f.lengths[r]}
		for j, head := range m.HeadsOf(r) {
			distance := f.distances[head] + minplus.Widen(row.Weights[j])
			if distance <= best.distance*float64(m.slack) {
				best.offer(distance, f.lengths[head]+float64(row.Length(j)), m.slack)
			}
		}
		f.distances[r], f.lengths[r] = best.distance, best.length
	}
}

// best returns the way between the root of a field and an end, and the seed that it
// takes.
func (m *metric[W]) best(f *field, end solver.End) (best total, seed int) {
	best = noTotal()
	for i := range end {
		r := m.Rank[end[i].Vertex]
		length := end[i].Length
		if f.lengths != nil {
			length += f.lengths[r]
		}
		if best.offer(f.distances[r]+end[i].Cost, length, m.slack) {
			seed = i
		}
	}
	return best, seed
}
