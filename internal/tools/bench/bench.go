// Package bench measures the engine by the method of the paper's experiments,
// against peers in the same run, and checks every answer that it times.
//
// A suite sets up races. A race times several contenders, in turn, on the same
// questions, so that the ratios between them hold on a noisy machine. An arena is
// a graph with all that races on it need. A vertex is named by its position, which
// is its number in the file. Everything here runs on the goroutine that calls Run.
package bench

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/tools/bench/peer"
	"github.com/ppsp-pipe/ppsp/internal/tools/bench/report"
)

// ErrWrongAnswer means that a contender disagreed with heap Dijkstra.
var ErrWrongAnswer = errors.New("wrong answer")

type suite struct {
	name      string
	run       func(*runner, context.Context) error
	ownGraphs bool // it needs none from the user
	onRequest bool // it runs only when named
}

var suites = []suite{
	{name: "sssp", run: (*runner).sssp},
	{name: "pairs", run: (*runner).pairs},
	{name: "ranks", run: (*runner).ranks},
	{name: "batches", run: (*runner).batches},
	{name: "matrix", run: (*runner).matrix},
	{name: "short", run: (*runner).short},
	{name: "workers", run: (*runner).workers},
	{name: "delta", run: (*runner).delta},
	{name: "features", run: (*runner).features},
	{name: "model", run: (*runner).model},
	{name: "changes", run: (*runner).changes},
	{name: "load", run: (*runner).load},
	{name: "contention", run: (*runner).contention},
	{name: "hard", run: (*runner).hard, ownGraphs: true},
	{name: "index", run: (*runner).index, onRequest: true},
	{name: "regret", run: (*runner).regret, onRequest: true},
	{name: "cluster", run: (*runner).cluster, onRequest: true},
}

// Suites returns the names of the suites, in the order in which they run.
func Suites() (names []string) {
	for _, s := range suites {
		names = append(names, s.name)
	}
	return names
}

// Config is the choices of a run. Each field is the flag of the same name.
type Config struct {
	Suites  []string // if empty, all but those that run only on request
	Seed    uint64
	Sources int           // cases in a race
	Repeats int           // the most runs of a case
	Budget  time.Duration // after which a contender repeats no more
	Workers int           // 0 for GOMAXPROCS

	Symmetrize bool
	Weights    string // one of Weightings
	Landmarks  int

	Part       int // the most vertices for batches and the matrix; 0 for all
	MatrixSize int
	ShortPairs int
	LongPairs  int
	HardSize   int
	PairCounts []int // the lengths of the lists in index and regret

	Peers      []string // libraries; if empty, those that suit the graph's size
	Python     string   // an interpreter; "" to look for one
	GAP        string   // the path of GAP's sssp
	RoutingKit string   // the path of a program that answers with RoutingKit
	Baseline   string   // the path of another ppsp-pipe

	// Program is the ppsp-pipe command, for the suites that start it. It has no flag.
	Program string
}

// Defaults returns the choices of a run without flags.
func Defaults() Config {
	return Config{
		Seed: 1, Sources: 3, Repeats: 5, Budget: 250 * time.Millisecond, Weights: Weightings()[0],
		Part: 100_000, MatrixSize: 100, ShortPairs: 100_000, LongPairs: 200, HardSize: 250_000,
		PairCounts: []int{1, 30, 1000, 10_000, 100_000},
	}
}

// Check says what is wrong with the choices, if anything.
func (c *Config) Check(haveGraph bool) error {
	choices := []struct {
		flag         string
		given, known []string
	}{
		{"suite", c.Suites, Suites()},
		{"weights", []string{c.Weights}, Weightings()},
		{"peers", c.Peers, Libraries()},
	}
	for _, choice := range choices {
		for _, name := range choice.given {
			if !slices.Contains(choice.known, name) {
				return fmt.Errorf("--%s: %q is not one of %s", choice.flag, name, strings.Join(choice.known, ", "))
			}
		}
	}
	type number struct {
		flag               string
		value, least, most int
	}
	numbers := []number{
		{"sources", c.Sources, 1, 1000},
		{"repeats", c.Repeats, 1, 10_000},
		{"workers", c.Workers, 0, 1024},
		{"landmarks", c.Landmarks, 0, 64},
		{"part", c.Part, 0, layout.MaxVertices},
		{"matrix-size", c.MatrixSize, 1, 10_000},
		{"short-pairs", c.ShortPairs, 1, 100_000_000},
		{"long-pairs", c.LongPairs, 1, 1_000_000},
		{"hard-size", c.HardSize, 8, 500_000_000},
	}
	if len(c.PairCounts) == 0 {
		return errors.New("--pair-counts is empty")
	}
	for _, count := range c.PairCounts {
		numbers = append(numbers, number{"pair-counts", count, 1, 100_000_000})
	}
	for _, n := range numbers {
		if n.value < n.least || n.value > n.most {
			return fmt.Errorf("--%s is %d; the range is %d to %d", n.flag, n.value, n.least, n.most)
		}
	}
	if c.Budget < 0 {
		return fmt.Errorf("--budget is %v; it must not be negative", c.Budget)
	}
	for _, s := range c.chosen() {
		if !haveGraph && !s.ownGraphs {
			return fmt.Errorf("the suite %s needs a GRAPH; only --suite hard runs without one", s.name)
		}
	}
	return nil
}

func (c *Config) chosen() []suite {
	return slices.DeleteFunc(slices.Clone(suites), func(s suite) bool {
		return (len(c.Suites) > 0 || s.onRequest) && !slices.Contains(c.Suites, s.name)
	})
}

// runner is the state of a run.
type runner struct {
	Config
	*report.Suite // the one that is running

	// reference copies a graph for heap Dijkstra, which judges every answer.
	reference func(*layout.Graph) *peer.Graph
	main      *arena // the user's graph
	part      *arena // see runner.partOfMain
}

// Run runs the suites on g, which may be nil if they need no graph, and writes
// each to text as it ends. After an error the report holds the finished suites.
func Run(ctx context.Context, name string, g *graph.Graph, config Config, text io.Writer) (*report.Report, error) {
	s := &runner{Config: config, reference: peer.New}
	return s.run(ctx, name, g, text)
}

func (s *runner) run(ctx context.Context, name string, g *graph.Graph, text io.Writer) (*report.Report, error) {
	if s.Workers == 0 {
		s.Workers = runtime.GOMAXPROCS(0)
	}
	r := &report.Report{Header: report.Header{
		Machine: report.ThisMachine(),
		Settings: fmt.Sprintf("--seed %d --sources %d --repeats %d --budget %v --workers %d --weights %s --symmetrize=%v --landmarks %d",
			s.Seed, s.Sources, s.Repeats, s.Budget, s.Workers, s.Weights, s.Symmetrize, s.Landmarks),
	}}
	if err := s.Check(g != nil); err != nil {
		return r, err
	}
	if g != nil {
		prepared, err := s.prepare(ctx, layout.Of(g))
		if err != nil {
			return r, err
		}
		s.main, err = s.newArena(prepared)
		if err != nil {
			return r, err
		}
		defer s.close()
		r.Header.Graph = name + ": " + describe(prepared)
	}
	if err := r.Header.WriteText(text); err != nil {
		return r, err
	}
	for _, suite := range s.chosen() {
		start := time.Now()
		s.Suite = &report.Suite{Name: suite.name}
		if err := suite.run(s, ctx); err != nil {
			if ctx.Err() != nil { // A peer's process dies of it with an error of its own.
				err = ctx.Err()
			}
			return r, fmt.Errorf("suite %s: %w", suite.name, err)
		}
		s.Seconds = time.Since(start).Seconds()
		r.Suites = append(r.Suites, s.Suite)
		if err := s.WriteText(text); err != nil {
			return r, err
		}
	}
	return r, nil
}

func (s *runner) close() {
	s.main.close()
	s.part.close()
}

// inTemporaryFolder calls use with an empty folder, and then removes it.
func inTemporaryFolder(use func(folder string) error) error {
	folder, err := os.MkdirTemp("", "ppsp-bench")
	if err != nil {
		return err
	}
	return errors.Join(use(folder), os.RemoveAll(folder))
}

func describe(g *layout.Graph) string {
	direction := "undirected"
	if g.Directed {
		direction = "directed"
	}
	return fmt.Sprintf("%d vertices (%d in the largest component), %d arcs, %s, weights from %v to %v",
		g.Vertices, g.ComponentSize(0), g.Out.Count(), direction, g.Profile.MinWeight, g.Profile.Weights.Max)
}

func (s *runner) note(format string, values ...any) {
	s.Notes = append(s.Notes, fmt.Sprintf(format, values...))
}

func (s *runner) figure(value float64, format string, values ...any) {
	s.Figures = append(s.Figures, report.Figure{Name: fmt.Sprintf(format, values...), Value: value})
}

// ratio records the time of a divided by that of b.
func (s *runner) ratio(what string, a, b *contender) {
	s.figure(a.over(b), "%s: %s ÷ %s", what, a.name, b.name)
	figure := &s.Figures[len(s.Figures)-1]
	figure.Bound = a.cutOff || b.cutOff
	figure.Scaled = a.scaled || b.scaled
}

// workerCounts returns 1, 2, 4... and lastly all the workers.
func (s *runner) workerCounts() (counts []int) {
	for n := 1; n < s.Workers; n *= 2 {
		counts = append(counts, n)
	}
	return append(counts, s.Workers)
}

func workersName(n int) string {
	if n == 1 {
		return "1 worker"
	}
	return fmt.Sprint(n, " workers")
}
