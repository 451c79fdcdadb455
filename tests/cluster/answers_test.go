package cluster

import (
	"encoding/json"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/tools/bench/report"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
	"github.com/ppsp-pipe/ppsp/loader"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

func TestBothModesGiveThePublishedAnswers(t *testing.T) {
	t.Parallel()
	data := os.Getenv("PPSP_TEST_DATA")
	if data == "" {
		t.Skip("PPSP_TEST_DATA does not name the folder of public graphs")
	}
	for _, name := range []string{"dimacs/bremen_time.gr", "pace/NY.gr.xz"} {
		t.Run(name, func(t *testing.T) {
			text, answers := filepath.Join(data, name), filepath.Join(data, "answers", strings.ReplaceAll(name, "/", "-")+".csv")
			want, err := os.ReadFile(answers)
			require.NoError(t, err)
			snapshot := filepath.Join(t.TempDir(), "graph.ppsp")
			output(t, "convert", text, snapshot)
			f := newFixture(t, open(t, snapshot), 4)
			url := worker(t, text, "--embed", "--listen", "127.0.0.1:0").serverURL()
			worker(t, f.whole, "--nats", url) // A file and its snapshot are the same graph.
			f.partWorkers(url)
			for _, path := range []string{f.whole, f.index} {
				assert.Equal(t, string(want), output(t, "batch", path, answers, "--nats", url))
			}
			leavesNothing(t, url)
			for _, path := range []string{f.whole, f.index} {
				r := f.connect(path, url)
				require.NoError(t, r.batch(r.pairs(rand.New(rand.NewPCG(1, 2)), 4, 4)))
			}
		})
	}
}

func TestEveryCommandPrintsWhatItDoesAlone(t *testing.T) {
	t.Parallel()
	f := town(t)
	index := filepath.Join(t.TempDir(), "cut.ppsp")
	output(t, "convert", f.whole, index, "--parts", "2")
	url := worker(t, f.whole, "--embed", "--listen", "127.0.0.1:0").serverURL()
	worker(t, strings.TrimSuffix(index, "ppsp")+"part1.ppsp", "--nats", url)
	worker(t, strings.TrimSuffix(index, "ppsp")+"part2.ppsp", "--nats", url)
	pairs, _ := f.list(8)
	for _, call := range [][]string{
		{"route", "45", "700|900", "1500", "--paths", "--format", "json"},
		{"route", "45", "1500", "--format", "geojson"},
		{"route", "45", "1500", "700", "900", "--optimize"},
		{"batch", pairs, "--paths"},
		{"batch", pairs, "--max-cost", "20000", "--format", "json"},
		{"matrix", "--sources", pairs, "--targets", pairs},
		{"sssp", "45", "1500"},
		{"nearest", "700", "--targets", pairs, "-k", "3"},
	} {
		want := output(t, append([]string{call[0], f.whole}, call[1:]...)...)
		for _, path := range []string{f.whole, index} {
			assert.Equal(t, want, output(t, append([]string{call[0], path, "--nats", url}, call[1:]...)...), "%v on %s", call, path)
		}
	}
	for _, call := range [][]string{{"route", f.whole, "45", "1500", "-k", "3"}, {"route", f.whole, "45", "1500", "--alternatives", "2"}} {
		assert.Equal(t, output(t, call...), output(t, append(call, "--nats", url)...), call)
		call[1] = index
		assert.Contains(t, start(t, append(call, "--nats", url)...).exits(2).stderr.String(), "need the whole graph")
	}
	assert.Contains(t, start(t, "route", index, "@3000,3000", "45", "--nats", url).exits(1).stderr.String(), "give vertex ids\n")
	leavesNothing(t, url)
}

// With paths, a plan takes 8,192 pairs. The first two plans here are the same.
func TestABatchOfSeveralPlansKeepsItsOrder(t *testing.T) {
	t.Parallel()
	f, url := town(t), jetStreamServer(t)
	worker(t, f.whole, "--nats", url)
	pairs := write(t, []byte(strings.Repeat("45,47\n700,702\n", 8192)+"45,1500\n"))
	assert.Equal(t, output(t, "batch", f.whole, pairs, "--paths"), output(t, "batch", f.whole, pairs, "--paths", "--nats", url))
	leavesNothing(t, url)
}

func TestEveryChoiceIsExactOnAwkwardGraphs(t *testing.T) {
	t.Parallel()
	directed := func(d *build.Draft) *build.Draft { d.Directed = true; return d }
	drafts := map[string]*build.Draft{
		"road": gen.Road(24, 2), "one-way hubs": directed(gen.RMAT(9, 8, 1)), "hubs": gen.RMAT(9, 8, 2),
		"real weights": directed(gen.KNN(400, 2, 4, 1)), "fewer vertices than parts": gen.KNN(2, 2, 1, 1),
	}
	for _, hard := range gen.HardGraphs() {
		drafts[hard.Name] = hard.Make(100, 1)
	}
	url := natsServer(t, server.Options{JetStream: true, MaxPayload: smallPayload})
	for name, draft := range drafts {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, built(t, draft), 3)
			for _, path := range append(f.parts, f.whole) {
				f.serve(open(t, path), url)
			}
			for _, path := range []string{f.whole, f.index} {
				r := f.connect(path, url)
				r.askEveryWay(rand.New(rand.NewPCG(3, 4)))
			}
		})
	}
	leavesNothing(t, url)
}

func (r *remote) askEveryWay(random *rand.Rand) {
	t := r.fixture.t
	choices := []pipeline.Option{
		pipeline.WithRule(algorithms.HalfRule), pipeline.WithStepper(algorithms.RhoStepping), pipeline.WithStepper(algorithms.BellmanFord),
		pipeline.WithAlgorithm(algorithms.ET), pipeline.WithAlgorithm(algorithms.SSSP),
	}
	for method := range algorithms.PlainSSSP + 1 {
		choices = append(choices, pipeline.WithMethod(method))
	}
	if g := layout.Of(r.Graph()); g.Part.Count == 0 && g.Geometry.Dims > 0 {
		choices = append(choices, pipeline.WithAlgorithm(algorithms.AStar), pipeline.WithAlgorithm(algorithms.BiDAStar))
	}
	for _, choice := range choices {
		require.NoError(t, r.batch(r.pairs(random, 4, 4), choice))
	}
	r.askOneOfEach(random)
}

func TestPartsShareTheArcsOfAScaleFreeGraph(t *testing.T) {
	t.Parallel()
	f := newFixture(t, built(t, gen.RMAT(15, 8, 1)), 4)
	all, sum := layout.Of(f.graph).Out.Count(), 0
	for _, part := range f.parts {
		arcs := layout.Of(open(t, part)).Out.Count()
		assert.Less(t, arcs, all*55/100)
		sum += arcs
	}
	assert.Equal(t, all, sum)
	assert.Zero(t, layout.Of(open(t, f.index)).Out.Count())
}

func TestTheBenchmarkMeasuresBothModes(t *testing.T) {
	t.Parallel()
	var r report.Report
	require.NoError(t, json.Unmarshal([]byte(output(t, "bench", town(t).whole,
		"--suite", "cluster", "--long-pairs", "10", "--sources", "1", "--repeats", "1", "--format", "json")), &r))
	require.Len(t, r.Suites, 1)
	require.GreaterOrEqual(t, len(r.Suites[0].Figures), 4)
	for _, figure := range r.Suites[0].Figures {
		assert.Positive(t, figure.Value, figure.Name)
	}
}

func TestARouteInPartsHasTheBendsOfItsLines(t *testing.T) {
	t.Parallel()
	g, err := loader.Read(t.Context(), strings.NewReader("geom\n\"LINESTRING (0 0,1 2,2 3,4 0)\"\n"))
	require.NoError(t, err)
	f := newFixture(t, g, 1)
	url := worker(t, f.parts[0], "--embed", "--listen", "127.0.0.1:0").serverURL()
	assert.Contains(t, output(t, "route", f.index, "2", "1", "--format", "geojson", "--nats", url), "[[4,0],[2,3],[1,2],[0,0]]")
}
