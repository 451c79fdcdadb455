package bench

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/ppsp-pipe/ppsp/internal/tools/bench/peer"
	"github.com/ppsp-pipe/ppsp/internal/tools/bench/report"
)

const (
	// A search that would take more than longestRun budgets is not run. Its time is
	// scaled from a shorter list.
	longestRun = 20
	// sampleShare makes the sample of a table a twentieth of its rows.
	sampleShare = 20
	// The large table has largeFactor times the side of the other, up to maxLargeSide.
	largeFactor  = 10
	maxLargeSide = 10_000
)

// A program is a way to call ppsp-pipe, timed from its start to its end.
type program struct {
	name, path string
	flags      []string
	stream     bool // the pairs reach it through a pipe
	// searches means that it has no index, so its time grows with the list.
	searches bool

	lastSize int // of the last list that it ran on
	last     peer.Outcome
}

func (x *indexRun) thisProgram(name, mode string) *program {
	return &program{name: name, path: x.Program, flags: []string{"--index", mode}, searches: mode == "never" || x.indexed == nil}
}

func (x *indexRun) workersFlag() []string { return []string{"--workers", fmt.Sprint(x.Workers)} }

// baselines returns the program of --baseline, if there is one.
func (x *indexRun) baselines() []*program {
	if x.Baseline == "" {
		return nil
	}
	return []*program{{name: "baseline", path: x.Baseline, searches: true}}
}

// run has the program answer a list, and checks the block of its output that is
// the answer to checked, which is the same list or the start of it.
func (x *indexRun) run(ctx context.Context, p *program, l, checked *list) error {
	c := peer.Command{Program: p.path, Output: filepath.Join(x.folder, "answers.csv")}
	idColumns := 2
	switch {
	case len(l.files) == 2:
		c.Args = []string{"matrix", x.graphFile, "--sources", l.files[0], "--targets", l.files[1], "--wide"}
		idColumns = 1
	case p.stream:
		pairs, err := os.ReadFile(l.files[0])
		if err != nil {
			return err
		}
		c.Args = []string{"batch", x.graphFile, "-"}
		c.Input = bytes.NewReader(pairs)
	default:
		c.Args = []string{"batch", x.graphFile, l.files[0]}
	}
	c.Args = slices.Concat(c.Args, p.flags, x.workersFlag())
	outcome, err := c.Run(ctx)
	if err != nil {
		return err
	}
	p.lastSize, p.last = l.size, outcome
	distances, err := c.Distances(checked.size, idColumns, checked.cells)
	if err != nil {
		return err
	}
	return x.checkDistances(checked, distances)
}

// contender returns the program on a list, or its scaled time if that is too long.
func (x *indexRun) contender(p *program, l *list) *contender {
	if p.searches && p.lastSize > 0 {
		more := float64(l.size-p.lastSize) / float64(p.lastSize)
		scaled := p.last.Total + time.Duration(more*float64(p.last.Answering))
		if scaled > longestRun*x.Budget {
			return &contender{name: p.name, scaled: true, answer: func(_ context.Context, _, _ int, w *watch) error {
				w.report(scaled)
				return nil
			}}
		}
	}
	return &contender{name: p.name, answer: func(ctx context.Context, _, _ int, w *watch) error {
		err := x.run(ctx, p, l, l)
		w.report(p.last.Total)
		return err
	}}
}

func (x *indexRun) contenders(programs []*program, l *list) (contenders []*contender) {
	for _, p := range programs {
		contenders = append(contenders, x.contender(p, l))
	}
	return contenders
}

// pairsFromFile races the modes of --index and the peers on lists of each length.
func (x *indexRun) pairsFromFile(ctx context.Context) error {
	fixedModes := []*program{x.thisProgram("search", "never")}
	if x.indexed != nil {
		fixedModes = append(fixedModes, x.thisProgram("index", "always"))
	}
	autoOnFile := x.thisProgram("auto", "auto")
	autoOnStream := x.thisProgram("auto on a stream", "auto")
	autoOnStream.stream = true
	baselines := x.baselines()

	chart := report.Chart{Name: x.Name, Title: "From the text file to the last answer", X: "random pairs", Y: "seconds"}
	for _, count := range slices.Compact(slices.Sorted(slices.Values(x.PairCounts))) {
		l, err := x.pairList(count)
		if err != nil {
			return err
		}
		fixed := x.contenders(fixedModes, l)
		auto, stream := x.contender(autoOnFile, l), x.contender(autoOnStream, l)
		peers := append(x.contenders(baselines, l), x.routingKitOn("pairs", l, true)...)
		what := l.name + " from the file"
		all := slices.Concat(fixed, []*contender{auto, stream}, peers)
		if err := x.race(ctx, race{title: what, cases: singles(1), contenders: all}); err != nil {
			return err
		}
		better := fastestFirst(fixed)[0]
		x.ratio(l.name+", regret", auto, better)
		x.ratio(l.name+", regret", stream, better)
		for _, c := range peers {
			x.ratio(what, c, auto)
		}
		for _, c := range slices.Concat(fixed, []*contender{auto}, peers) {
			chart.Add(c.name, float64(count), c.seconds())
			if c.scaled {
				chart.MarkScaled(c.name)
			}
		}
	}
	x.Charts = append(x.Charts, chart)
	return nil
}

// tableFromFile races the default against the peers on a table.
func (x *indexRun) tableFromFile(ctx context.Context) error {
	sample, err := x.tableList(x.MatrixSize/sampleShare+1, x.MatrixSize)
	if err != nil {
		return err
	}
	l, err := x.tableList(x.MatrixSize, x.MatrixSize)
	if err != nil {
		return err
	}
	programs := append([]*program{x.thisProgram("auto", "auto")}, x.baselines()...)
	for _, p := range programs {
		if !p.searches {
			continue
		}
		if err := x.run(ctx, p, sample, sample); err != nil {
			return fmt.Errorf("%s: %w", p.name, err)
		}
	}
	what := l.name + " from the file"
	all := append(x.contenders(programs, l), x.routingKitOn("table", l, true)...)
	if err := x.race(ctx, race{title: what, cases: singles(1), contenders: all}); err != nil {
		return err
	}
	for _, c := range all[1:] {
		x.ratio(what, c, all[0])
	}
	return nil
}

func (x *indexRun) largeSide() int { return min(largeFactor*x.MatrixSize, maxLargeSide) }

// largeTable runs once on the usual table and once on a large one, which has the
// usual one as its corner.
func (x *indexRun) largeTable(ctx context.Context) error {
	small, err := x.tableList(x.MatrixSize, x.MatrixSize)
	if err != nil {
		return err
	}
	large, err := x.tableList(x.largeSide(), x.largeSide())
	if err != nil {
		return err
	}
	p := x.thisProgram("index", "always")
	table := report.Table{Title: "One run from the file, and the cost of a cell without loading, building and output", Columns: []string{report.Seconds, "ns a cell", "peak MiB"}}
	var perCell []float64
	for _, l := range []*list{small, large} {
		if err := x.run(ctx, p, l, small); err != nil {
			return fmt.Errorf("%s: %w", l.name, err)
		}
		cost := float64(p.last.Answering) / float64(l.size*l.cells)
		perCell = append(perCell, cost)
		table.Add(l.name, p.last.Total.Seconds(), cost, p.last.PeakMemory/humanize.MiByte)
	}
	x.Tables = append(x.Tables, table)
	x.figure(perCell[1]/perCell[0], "time of a cell: %s ÷ %s", large.name, small.name)
	if p.last.PeakMemory > 0 {
		x.figure(p.last.PeakMemory/humanize.MiByte, "%s: peak resident MiB", large.name)
	}
	return nil
}
