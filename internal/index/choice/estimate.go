package choice

import (
	"context"
	"math/bits"
	"time"

	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// Costs are times on one core. The regret rows of the index suite check them.
const (
	// stepCost is what a search spends on a vertex or an arc.
	stepCost = 8 * time.Nanosecond
	// starPairs is how many pairs cost as much as one search that reaches all their
	// targets, since it goes further than they do and has one side.
	starPairs = 6
	// leastSharing is how many pairs a star must answer, on average, to be counted on.
	leastSharing = 2
	// A sample has firstSample pairs, then twice as many, and so on up to maxSample.
	// It stays within a share of the pairs, and of the time of the build.
	firstSample = 2
	maxSample   = 64
	sampleShare = 32
)

// treeCost returns the cost of a search of the whole graph.
func treeCost(g *layout.Graph) time.Duration { return time.Duration(treeSteps(g)) * stepCost }

func treeSteps(g *layout.Graph) int { return g.Vertices + g.WholeArcs() }

// work is some pairs that are to be answered: a list, or every cell of a table.
type work struct {
	sources, targets *solver.Ends
	// rows is the number of rows in the whole table, of which sources may be the
	// first few. It is 0 for a list.
	rows int
	// times, if above 1, says that the work will come so many times over.
	times float64
	// seconds, if not 0, is what searching is known to cost on one core.
	seconds float64
}

func (w work) pairs() float64 {
	if w.rows > 0 {
		return float64(w.rows) * float64(w.targets.Len()) * max(w.times, 1)
	}
	return float64(w.sources.Len()) * max(w.times, 1)
}

// The multiples of these fractions of 2^64, the golden ratio and the square root of 2,
// spread evenly and out of step with each other, whatever the order of a list.
const (
	sourceStride = 0x9e3779b97f4a7c15
	targetStride = 0x6a09e667f3bcc909
)

// sample returns count pairs from all over the work.
func (w work) sample(count int) (sources, targets *solver.Ends) {
	sources, targets = solver.NewEnds(count), solver.NewEnds(count)
	for i := range count {
		turn := uint64(count + i) // Samples of different sizes take different pairs.
		source := placeAt(turn*sourceStride, w.sources.Len())
		target := source
		if w.rows > 0 {
			target = placeAt(turn*targetStride, w.targets.Len())
		}
		sources.Add(w.sources.At(source)...)
		targets.Add(w.targets.At(target)...)
	}
	return sources, targets
}

// placeAt returns the place that lies a fraction of 2^64 along a list.
func placeAt(fraction uint64, length int) int {
	place, _ := bits.Mul64(fraction, uint64(length))
	return int(place)
}

// stars returns how many one-sided searches would answer all the work.
func (w work) stars(vertices int) float64 {
	if w.rows > 0 {
		return float64(min(w.rows, w.targets.Len()))
	}
	return float64(min(countDistinct(w.sources, vertices), countDistinct(w.targets, vertices)))
}

// isShared reports whether the work is a table, or a list with so few sources or targets
// that a search from each of those is quicker than one for each pair.
func (w work) isShared(vertices int) bool {
	return w.rows > 0 || w.pairs() > starPairs && w.pairs() > starPairs*w.stars(vertices)
}

// countDistinct tells ends apart by their first seeds alone.
func countDistinct(ends *solver.Ends, vertices int) int {
	seen := make([]uint64, vertices/64+1)
	count := 0
	for i := range ends.Len() {
		end := ends.At(i)
		if len(end) == 0 {
			continue
		}
		word, bit := &seen[end[0].Vertex/64], uint64(1)<<(end[0].Vertex%64)
		if *word&bit == 0 {
			count++
		}
		*word |= bit
	}
	return count
}

// forecast is what searching is expected to cost, in seconds on one core.
type forecast struct {
	total float64
	// perPair is the cost of one pair on its own. It is 0 where pairs would share
	// their searches, or was not measured.
	perPair float64
	// reach is the share of the graph that the search of such a pair covers.
	reach float64
}

// forecast prices the work by searching for a sample of it. It takes no sample if
// even the worst case is cheaper than a build that costs so much.
func (s *Solver) forecast(ctx context.Context, w work, build time.Duration) (forecast, error) {
	if w.seconds > 0 {
		return forecast{total: w.seconds}, nil
	}
	tree := treeCost(s.layout).Seconds()
	if worst := w.pairs() * tree; worst < build.Seconds() {
		return forecast{total: worst}, nil
	}
	stars := w.stars(s.layout.Vertices) * max(w.times, 1)
	if worst := stars * tree; worst < build.Seconds() {
		return forecast{total: worst}, nil
	}
	perPair, reach, err := s.timeSample(ctx, w, build)
	star := tree
	if !s.layout.Profile.Hubs { // Among hubs a search has reached most vertices before its goals.
		// A star covers the graph at most. That is priced at the sample's pace, since the
		// build is held to the price by the clock, however slow the machine is.
		star = perPair / max(reach, 1.0/starPairs)
	}
	// Pairs with ends of their own are searched one by one, however long that takes.
	sharing := w.pairs() >= leastSharing*stars
	if sharing && stars*star < w.pairs()*perPair {
		return forecast{total: stars * star}, err
	}
	return forecast{total: w.pairs() * perPair, perPair: perPair, reach: reach}, err
}

// stepCounter adds up the vertices and arcs that searches visit.
type stepCounter struct{ steps int64 }

// Account implements driver.Accountant.
func (c *stepCounter) Account(_ string, counts coordinator.Counts) {
	c.steps += counts.Scanned + counts.Relaxed
}

// timeSample returns the seconds that one core takes over a pair of the work, and the
// share of the graph that it covers. That is counted, since the time of a few short
// searches is mostly that of starting them.
func (s *Solver) timeSample(ctx context.Context, w work, build time.Duration) (perPair, reach float64, err error) {
	// Each pair is searched on its own, as the pairs of a small sample share nothing.
	config := s.config.Search
	config.Options = solver.Options{Limit: config.Options.Limit}
	var counter stepCounter
	config.Say, config.Accountant = nil, &counter
	var search driver.Search
	if err := search.Init(s.keeper.driver, s.guidedGraph(), config); err != nil {
		return 0, 0, err
	}
	searched := 0
	for count := firstSample; ; count *= 2 {
		sources, targets := w.sample(count)
		began := time.Now()
		if err := search.Pairs(ctx, sources, targets, solver.NewAnswers(count, config.Options), nil); err != nil {
			return 0, 0, err
		}
		took := time.Since(began) * time.Duration(config.Workers)
		searched += count
		perPair = took.Seconds() / float64(count)
		// The next round's cost decides, so one that happened to need no search is followed by another.
		nextTooDear := 2*took > build/sampleShare
		enough := count == maxSample || nextTooDear || float64(searched+2*count) > w.pairs()/sampleShare
		// The first round pays for the searches' memory, so it can only rule a build out.
		misleading := count == firstSample && perPair*w.pairs() > build.Seconds()
		if enough && !misleading {
			return perPair, float64(counter.steps) / float64(searched) / float64(treeSteps(s.layout)), nil
		}
	}
}
