package main

import (
	"cmp"
	"math"
	"os"
	"runtime"
	"runtime/debug"

	"github.com/ppsp-pipe/ppsp/internal/core/machine"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// engineFlags say how to search, and with what resources.
type engineFlags struct {
	index                pipeline.IndexMode
	algorithm            algorithms.Algorithm
	method               algorithms.Method
	rule                 algorithms.Rule
	stepper              algorithms.Stepper
	delta                amount
	rho, shards, workers int
	maxMemory            byteSize
	given                func(flag string) bool
}

func addEngineFlags(cmd *cobra.Command) *engineFlags {
	const mostShards = 4096
	f := &engineFlags{given: cmd.Flags().Changed}
	section(cmd, limitSection, func(flags *pflag.FlagSet) {
		flags.Var(&f.maxMemory, "max-memory", "the most memory for searches and an index, beside the graph, such as 512MiB (default half the machine's)")
	})
	section(cmd, engineSection, func(flags *pflag.FlagSet) {
		indexFlag(flags, &f.index, "when an index answers in place of the search")
		enumFlag(flags, &f.algorithm, algorithms.BiDAStar, "algo", "how to answer a pair")
		enumFlag(flags, &f.method, algorithms.PlainSSSP, "method", "how to answer a batch")
		enumFlag(flags, &f.rule, algorithms.HalfRule, "rule", "when a two-sided search stops")
		enumFlag(flags, &f.stepper, algorithms.BellmanFord, "stepper", "how the threshold advances")
		flags.Var(&f.delta, "delta", "fix the step of the delta stepper")
		flags.Var(count{&f.rho, 0, math.MaxInt32}, "rho", "use the rho stepper, with N vertices in a step")
		flags.Var(count{&f.shards, 0, mostShards}, "shards", "shards in each search (default up to one a worker)")
		flags.Var(count{&f.workers, 0, mostShards}, "workers", "goroutines that search at once (default GOMAXPROCS)")
	})
	return f
}

func indexFlag(flags *pflag.FlagSet, mode *pipeline.IndexMode, usage string) {
	enumFlag(flags, mode, pipeline.IndexNever, "index", usage)
}

// namesSearch reports whether the user has asked for one of the paper's searches,
// with which no index is built or used.
func (f *engineFlags) namesSearch() bool {
	return f.algorithm != algorithms.AutoAlgorithm || f.method != algorithms.AutoMethod
}

// settle lets --rho choose its stepper, and refuses a step that would be ignored.
func (f *engineFlags) settle() error {
	if f.given("rho") && !f.given("stepper") {
		f.stepper = algorithms.RhoStepping
	}
	for _, flag := range []string{"delta", "rho"} {
		if f.given(flag) && f.stepper.String() != flag {
			return wrongCallf("--%s has no effect on the %v stepper", flag, f.stepper)
		}
	}
	return nil
}

// options returns the flags as options for pipeline.New.
func (f *engineFlags) options() []pipeline.Option {
	return []pipeline.Option{
		pipeline.WithAlgorithm(f.algorithm), pipeline.WithMethod(f.method), pipeline.WithRule(f.rule),
		pipeline.WithStepper(f.stepper), pipeline.WithDelta(f.delta.value), pipeline.WithRho(f.rho),
		pipeline.WithShards(f.shards), pipeline.WithWorkers(f.workers), pipeline.WithMaxMemory(int64(f.maxMemory)),
		pipeline.WithIndex(f.index),
	}
}

// listBytes returns the memory for the pairs of a list and their answers.
func (f *engineFlags) listBytes() int64 {
	const (
		share = 4       // The searches and an index need the rest.
		most  = 1 << 30 // Millions of pairs share all that they can.
	)
	limit := cmp.Or(int64(f.maxMemory), machine.Memory()/2)
	return min(limit/share, most)
}

// limitRuntime makes the collector keep to --max-memory too, since garbage could
// otherwise double it. Call it once the graph is loaded. GOMEMLIMIT overrides it.
func (f *engineFlags) limitRuntime() {
	const buffers = 64 << 20 // for the pairs and answers on their way
	if f.maxMemory == 0 || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	debug.FreeOSMemory()
	var now runtime.MemStats
	runtime.ReadMemStats(&now)
	inUse := int64(now.Sys - now.HeapReleased)
	garbage := int64(f.maxMemory / 8)
	debug.SetMemoryLimit(inUse + int64(f.maxMemory) + garbage + buffers)
}
