package bench

import (
	"context"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
	"github.com/ppsp-pipe/ppsp/internal/tools/bench/report"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// delta races the automatic Δ against fixed ones, and against the other steppers.
// The least of many noisy times is too low, so the sweep only picks finalists,
// which are then timed afresh.
func (s *runner) delta(ctx context.Context) error {
	const finalists = 2
	const lowestPower, highestPower = -2, 9 // of two, times the graph's own first Δ
	chart := report.Chart{Name: "delta", Title: "Time with a fixed Δ ÷ that with the automatic one", X: "Δ", Y: "ratio"}
	err := s.eachWorkload(ctx, []int{everywhere, 50}, func(w workload) error {
		auto := w.engine("automatic Δ")
		var deltas []float64
		var fixed []*contender
		for power := lowestPower; power <= highestPower; power++ {
			delta := math.Ldexp(s.main.bare.Profile.InitialBucketWidth, power)
			deltas = append(deltas, delta)
			fixed = append(fixed, w.engine("Δ "+report.Number(delta), pipeline.WithDelta(delta)))
		}
		sweep := slices.Concat([]*contender{auto}, fixed)
		for _, stepper := range []algorithms.Stepper{algorithms.RhoStepping, algorithms.BellmanFord} {
			sweep = append(sweep, w.engine(stepper.String(), pipeline.WithStepper(stepper)))
		}
		if err := s.race(ctx, race{title: w.name + ", from the first source", cases: w.cases[:1], contenders: sweep, impatient: true}); err != nil {
			return err
		}
		for i, c := range fixed {
			if !c.cutOff {
				chart.Add(w.name, deltas[i], c.over(auto))
			}
		}
		for _, c := range sweep[1+len(fixed):] {
			s.ratio(w.name, c, auto)
		}
		final := append([]*contender{auto}, fastestFirst(fixed)[:finalists]...)
		if err := s.race(ctx, race{title: w.name + ", the best of the sweep", cases: w.cases, contenders: final, impatient: true}); err != nil {
			return err
		}
		s.ratio(w.name+", against the best of the sweep", auto, fastestFirst(final[1:])[0])
		return nil
	})
	s.Charts = append(s.Charts, chart)
	return err
}

// A feature is an optimization, and the queries that it bears on.
type feature struct {
	bit         algorithms.Features
	name        string
	percentiles []int
	stepper     algorithms.Stepper
	sparse      bool // both contenders do without dense rounds, as on a cluster
	needsBound  bool // it runs BiD-A*, on each view that has a bound
}

var features = []feature{
	{bit: algorithms.LazyArcs, name: "lazy arcs", percentiles: []int{everywhere, 50}},
	{bit: algorithms.DenseRounds, name: "dense rounds", percentiles: []int{everywhere}},
	{bit: algorithms.Memoization, name: "memoization", percentiles: []int{1}, needsBound: true, stepper: algorithms.BellmanFord},
	{bit: algorithms.FreshBounds, name: "no memoization of cheap bounds", percentiles: []int{50}, needsBound: true},
	{bit: algorithms.PullFirst, name: "pull before push", percentiles: []int{50}, stepper: algorithms.BellmanFord},
	{bit: algorithms.SenderFilter, name: "sender filter", percentiles: []int{everywhere}, sparse: true},
	{bit: algorithms.ConcurrentSides, name: "concurrent sides", percentiles: []int{1, 50}},
}

// features races each optimization on against off.
func (s *runner) features(ctx context.Context) error {
	views, err := s.main.allViews(ctx)
	if err != nil {
		return err
	}
	table := report.Table{Title: "The time with each optimization, and its gain", Columns: []string{report.Seconds, "off ÷ on"}}
	for _, f := range features {
		own := views[:1]
		if f.needsBound {
			own = views[1:]
		}
		if len(own) == 0 {
			s.note("%s needs coordinates or --landmarks", f.name)
		}
		for _, v := range own {
			err := s.eachWorkload(ctx, f.percentiles, func(w workload) error { return s.raceFeature(ctx, f, v, w, &table) })
			if err != nil {
				return err
			}
		}
	}
	s.Tables = append(s.Tables, table)
	return nil
}

// raceFeature adds the row of one feature and workload to the table.
func (s *runner) raceFeature(ctx context.Context, f feature, v view, w workload, table *report.Table) error {
	name := f.name + ": " + v.label(w.name)
	algorithm := algorithms.AutoAlgorithm
	if f.needsBound {
		algorithm = algorithms.BiDAStar
	}
	if f.stepper != algorithms.DeltaStepping {
		name += ", " + f.stepper.String()
	}
	var alwaysOff algorithms.Features
	if f.sparse {
		alwaysOff = algorithms.DenseRounds
		name += ", no dense rounds"
	}
	without := func(name string, off algorithms.Features) *contender {
		extension := pipeline.WithExtension(&driver.Extension{Off: off})
		return w.engine(name, pipeline.WithGraph(v.graph), pipeline.WithAlgorithm(algorithm), pipeline.WithStepper(f.stepper), extension)
	}
	on := without(f.name+" on", alwaysOff)
	off := without(f.name+" off", alwaysOff|f.bit)
	if err := s.race(ctx, race{cases: w.cases, contenders: []*contender{on, off}, impatient: true}); err != nil {
		return err
	}
	row := table.Add(name, on.seconds(), off.over(on))
	row.CutOff = off.cutOff
	return nil
}
