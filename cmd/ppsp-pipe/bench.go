package main

import (
	"context"
	"errors"
	"io"
	"os"
	"runtime/pprof"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/tools/bench"
)

type benchFlags struct {
	bench.Config
	graph                      *graphFlags
	format, folder, cpuProfile string
}

func benchCommand(c *console) *cobra.Command {
	f := &benchFlags{Config: bench.Defaults(), format: "table"}
	cmd := &cobra.Command{
		Use:   "bench [GRAPH]",
		Short: "Measure the engine on a graph, against other implementations",
		Long: `Time the searches and the indexes on a graph, beside heap Dijkstra and other peers,
and check every answer. Results are ratios of times from the same run. The suites
index, regret and cluster run only when named, and hard needs no GRAPH.
See docs/benchmark.md for the method.`,
		Example: `  ppsp-pipe bench roads.gr --out results
  ppsp-pipe bench roads.gr --suite pairs,ranks --landmarks 16 --budget 5s
  ppsp-pipe bench social.txt --symmetrize --weights uniform --gap gapbs/sssp
  ppsp-pipe bench --suite hard --hard-size 10000000`,
		Args: arguments(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd.Context(), c, args) },
	}
	section(cmd, sections[0], func(flags *pflag.FlagSet) {
		flags.StringSliceVar(&f.Suites, "suite", nil, "run only these `SUITES`: "+strings.Join(bench.Suites(), ", "))
		flags.IntVar(&f.Sources, "sources", f.Sources, "average over `N` sources")
		flags.IntVar(&f.Repeats, "repeats", f.Repeats, "take the median of up to `N` runs")
		flags.DurationVar(&f.Budget, "budget", f.Budget, "stop repeating a contender that has run for this `TIME` in one comparison")
		flags.Uint64Var(&f.Seed, "seed", f.Seed, "the `N` that decides the queries and any new weights")
		flags.IntVar(&f.Workers, "workers", 0, "use up to `N` workers (default: from GOMAXPROCS)")
		flags.BoolVar(&f.Symmetrize, "symmetrize", false, "make a directed graph undirected, with one edge between two vertices")
		choiceFlag(flags, &f.Weights, "weights", "keep or replace the weights", bench.Weightings()...)
		flags.IntVar(&f.Part, "part", f.Part, "run batches and matrix on a region of `N` vertices; 0 for the whole graph")
		flags.IntVar(&f.MatrixSize, "matrix-size", f.MatrixSize, "the matrix has `N` sources and N targets")
		flags.IntVar(&f.ShortPairs, "short-pairs", f.ShortPairs, "the suite short has `N` pairs")
		flags.IntVar(&f.LongPairs, "long-pairs", f.LongPairs, "the batch of the suite cluster has `N` pairs")
		flags.IntVar(&f.HardSize, "hard-size", f.HardSize, "each hard graph has about `N` vertices")
		flags.IntSliceVar(&f.PairCounts, "pair-counts", f.PairCounts, "the suites index and regret have lists of these `LENGTHS`")
		flags.StringSliceVar(&f.Peers, "peers", nil, "the `LIBRARIES` to compare with: "+strings.Join(bench.Libraries(), ", ")+" (default: those that suit the graph's size)")
		flags.StringVar(&f.Python, "python", "", "the `PROGRAM` that has SciPy and igraph, if it is not found")
		flags.StringVar(&f.GAP, "gap", "", "also compare with the GAP suite's sssp `PROGRAM`")
		flags.StringVar(&f.RoutingKit, "routingkit", "", "in index and regret, also compare with a `PROGRAM` that answers with RoutingKit")
		flags.StringVar(&f.Baseline, "baseline", "", "in index and regret, also compare with another ppsp-pipe `PROGRAM`, such as an older release")
	})
	section(cmd, outputSection, func(flags *pflag.FlagSet) {
		choiceFlag(flags, &f.format, "format", "what goes to standard output", "table", "json")
		flags.StringVar(&f.folder, "out", "", "also write the table, the JSON and the plots into `FOLDER`")
		flags.StringVar(&f.cpuProfile, "cpuprofile", "", "write a CPU profile to `FILE`")
	})
	f.graph = addGraphFlags(cmd)
	return cmd
}

func (f *benchFlags) run(ctx context.Context, c *console, args []string) (err error) {
	f.Landmarks = f.graph.landmarks // The benchmark computes them, after any new weights.
	if err := f.Check(len(args) > 0); err != nil {
		return wrongCall{err}
	}
	f.Program, _ = os.Executable() // Without it, only the suites that start it fail.
	if f.folder != "" {
		if err := os.MkdirAll(f.folder, 0o777); err != nil {
			return err
		}
	}
	var g *graph.Graph
	var name string
	if len(args) > 0 {
		name = inputName(args[0])
		if g, err = f.graph.read(ctx, c, args[0]); err != nil {
			return err
		}
	}
	if f.cpuProfile != "" {
		file, failure := os.Create(f.cpuProfile)
		if failure != nil {
			return failure
		}
		defer func() { pprof.StopCPUProfile(); err = errors.Join(err, file.Close()) }()
		if err := pprof.StartCPUProfile(file); err != nil {
			return err
		}
	}
	text := c.stdout
	if f.format == "json" {
		text = io.Discard
	}
	report, err := bench.Run(ctx, name, g, f.Config, text)
	if len(report.Suites) == 0 {
		return err
	}
	if f.folder != "" {
		err = errors.Join(err, report.Save(f.folder))
	}
	if f.format == "json" {
		err = errors.Join(err, report.WriteJSON(c.stdout))
	}
	return err
}
