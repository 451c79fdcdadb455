package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/ppsp-pipe/ppsp/internal/tools/bench/report"
)

const (
	// longEnough is how long a contender goes on with the queries of one case.
	longEnough = 4 * time.Millisecond
	// A warm-up longer than selfWarming, and than the budget, counts as a run.
	selfWarming = time.Second
	// An impatient race cuts off what takes patience times as long as its first
	// contender, or leastPatience if that is more.
	patience      = 8
	leastPatience = 250 * time.Millisecond
)

// A race times contenders on the same cases. A case is one or more queries of
// like size. Each contender answers the first 1, 2, 4... of them until it has
// run long enough to be timed, and two contenders are compared on the queries
// that both answered.
type race struct {
	title      string // "" for no table
	cases      []int  // the queries in each
	contenders []*contender
	impatient  bool
}

// A contender is one way to answer the queries of a race.
type contender struct {
	name string
	// answer answers and checks query q of case c.
	answer func(ctx context.Context, c, q int, w *watch) error
	// during, if not nil, starts something that lasts for a run.
	during func() (stop func())
	// scaled means that it does not run, but reports a time scaled from a sample.
	scaled bool

	timings
}

// timings is what a race has measured of a contender.
type timings struct {
	runs    [][]run // by case
	queries []int   // by case
	spent   time.Duration
	longest time.Duration
	cutOff  bool
}

// run holds the mean seconds of the first 1, 2, 4... queries of a case.
type run []float64

// watch adjusts the time of a run.
type watch struct {
	excluded, reported time.Duration
	external           bool
}

// untimed runs check outside the measured time.
func (w *watch) untimed(check func() error) error {
	start := time.Now()
	err := check()
	w.excluded += time.Since(start)
	return err
}

// report counts a time that the contender took itself, in place of the clock's.
func (w *watch) report(d time.Duration) {
	w.reported += d
	w.external = true
}

// singles returns n cases of one query.
func singles(n int) []int { return slices.Repeat([]int{1}, n) }

// race runs a warm-up and the repeats, and records a table of speed-ups over the
// first contender. The contenders take turns in a shuffled order, since each
// finds the caches as the one before left them.
func (s *runner) race(ctx context.Context, r race) error {
	runtime.GC()
	for _, c := range r.contenders {
		c.timings = timings{runs: make([][]run, len(r.cases)), queries: make([]int, len(r.cases))}
		if err := r.time(ctx, c, 0); err != nil {
			return err
		}
		if !c.cutOff && c.spent < max(s.Budget, selfWarming) {
			c.runs[0] = nil
			c.spent = 0
		}
	}
	order := rand.New(rand.NewPCG(s.Seed, 0))
	for repeat := range s.Repeats {
		running := slices.DeleteFunc(slices.Clone(r.contenders), func(c *contender) bool { return repeat > 0 && c.spent >= s.Budget })
		for i := range r.cases {
			for _, j := range order.Perm(len(running)) {
				c := running[j]
				if c.cutOff || len(c.runs[i]) > repeat { // Its warm-up may have counted as this run.
					continue
				}
				if err := r.time(ctx, c, i); err != nil {
					return err
				}
			}
		}
	}
	if r.title != "" {
		s.Tables = append(s.Tables, r.table())
	}
	return nil
}

// time adds one run of case i to the contender's.
func (r *race) time(ctx context.Context, c *contender, i int) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	limited := ctx
	if first := r.contenders[0]; r.impatient && c != first {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, max(patience*first.longest, leastPatience))
		defer cancel()
	}
	if c.during != nil {
		defer c.during()()
	}
	var (
		w     watch
		means = make(run, 0, 32)
		took  time.Duration
		q     int
	)
	// A repeat answers as many queries as the first run did.
	more := func() bool {
		if len(c.runs[i]) > 0 {
			return q < c.queries[i]
		}
		return q < r.cases[i] && took < longEnough
	}
	start := time.Now()
	for more() && !c.cutOff {
		for end := min(max(2*q, 1), r.cases[i]); q < end && !c.cutOff; q++ {
			err := c.answer(limited, i, q, &w)
			c.cutOff = errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil
			if err != nil && !c.cutOff {
				return fmt.Errorf("%s: %w", c.name, err)
			}
		}
		took = time.Since(start) - w.excluded
		if w.external {
			took = w.reported
		}
		means = append(means, max(took, time.Nanosecond).Seconds()/float64(q))
	}
	if c.cutOff {
		c.runs[i] = nil
	}
	c.runs[i] = append(c.runs[i], means)
	c.queries[i] = q
	c.spent += took
	c.longest = max(c.longest, took)
	return nil
}

// steps returns the length of the runs of case i: 0 if there are none.
func (c *contender) steps(i int) int {
	if len(c.runs[i]) == 0 {
		return 0
	}
	return len(c.runs[i][0])
}

// beside returns the seconds a query, over the queries that other also answered:
// the geometric mean, over the cases, of the median over the repeats.
func (c *contender) beside(other *contender) float64 {
	var medians []float64
	for i, runs := range c.runs {
		if steps := min(c.steps(i), other.steps(i)); steps > 0 {
			times := make([]float64, len(runs))
			for j := range runs {
				times[j] = runs[j][steps-1]
			}
			slices.Sort(times)
			medians = append(medians, (times[(len(times)-1)/2]+times[len(times)/2])/2)
		}
	}
	if len(medians) == 0 { // One of them was cut off in a case that the other never got to.
		return c.beside(c)
	}
	return stat.GeometricMean(medians, nil)
}

func (c *contender) seconds() float64 { return c.beside(c) }

// over returns the time of c divided by that of other.
func (c *contender) over(other *contender) float64 { return c.beside(other) / other.beside(c) }

// table gives each time over the queries that the first contender also answered.
func (r *race) table() report.Table {
	t := report.Table{Title: r.title, Columns: []string{report.Seconds, "speed-up", "queries", "repeats"}}
	for _, c := range r.contenders {
		queries := 0
		for _, n := range c.queries {
			queries += n
		}
		first := r.contenders[0]
		row := t.Add(c.name, c.beside(first), first.over(c), float64(queries), float64(len(c.runs[0])))
		row.CutOff = c.cutOff
		row.Scaled = c.scaled
	}
	return t
}

// fastestFirst returns a sorted copy of contenders that have run in one race.
func fastestFirst(contenders []*contender) []*contender {
	key := func(c *contender) float64 {
		if c.cutOff {
			return math.Inf(1)
		}
		return c.over(contenders[0])
	}
	return slices.SortedStableFunc(slices.Values(contenders), func(a, b *contender) int { return cmp.Compare(key(a), key(b)) })
}
