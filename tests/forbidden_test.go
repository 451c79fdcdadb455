package tests

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/loader"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// forbiddenRuns is the runs of nodes that no car may drive on a map, by their second node.
type forbiddenRuns map[graph.Vertex][][]graph.Vertex

func readForbiddenRuns(t *testing.T, g *graph.Graph, path string) forbiddenRuns {
	table, err := os.ReadFile(path)
	require.NoError(t, err)
	runs := forbiddenRuns{}
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		_, nodes, _ := strings.Cut(line, "\t")
		var run []graph.Vertex
		for id := range strings.FieldsSeq(nodes) {
			v, _ := g.Vertex(id) // A node that no car may use is in no path.
			run = append(run, v)
		}
		runs[run[1]] = append(runs[run[1]], run)
	}
	return runs
}

// drive returns the distances of some trips, and how many runs their routes hold.
func (runs forbiddenRuns) drive(t *testing.T, g *graph.Graph, trips []pipeline.Pair, mode pipeline.IndexMode) (distances []float64, broken int) {
	engine, err := pipeline.New(g, pipeline.WithIndex(mode), pipeline.WithPaths())
	require.NoError(t, err)
	defer closeEngine(t, engine)
	for some := range slices.Chunk(trips, 1000) {
		results, err := engine.Batch(t.Context(), some)
		require.NoError(t, err)
		for _, r := range results {
			distances = append(distances, r.Distance)
			for i := 1; i < len(r.Path); i++ {
				for _, run := range runs[r.Path[i]] {
					if slices.Equal(run, r.Path[i-1:min(i-1+len(run), len(r.Path))]) {
						broken++
					}
				}
			}
		}
	}
	return distances, broken
}

func countRoutes(distances []float64) int {
	return len(slices.DeleteFunc(slices.Clone(distances), func(d float64) bool { return math.IsInf(d, 1) }))
}

func TestNoCarTakesAForbiddenRunOnARealMap(t *testing.T) {
	data := os.Getenv("PPSP_TEST_DATA")
	if data == "" {
		t.Skip("PPSP_TEST_DATA does not name the folder of public graphs")
	}
	// Searching is slow, so it takes only the first trips.
	for name, searched := range map[string]int{"monaco.osm.pbf": 2000, "krems.osm.gz": 2000, "delaware-latest.osm.pbf": 500} {
		t.Run(name, func(t *testing.T) {
			g, err := loader.Open(t.Context(), filepath.Join(data, "osm", name))
			require.NoError(t, err)
			runs := readForbiddenRuns(t, g, filepath.Join(data, "forbidden", name+".tsv"))
			vertices, random := slices.Collect(g.Vertices()), rand.New(rand.NewPCG(13, 1))
			trips := make([]pipeline.Pair, scaled(10_000))
			for i := range trips {
				trips[i] = pipeline.Pair{Source: vertices[random.IntN(len(vertices))], Target: vertices[random.IntN(len(vertices))]}
			}

			indexed, broken := runs.drive(t, g, trips, pipeline.IndexAlways)
			assert.Zero(t, broken, "with the index")
			distances, broken := runs.drive(t, g, trips[:scaled(searched)], pipeline.IndexNever)
			assert.Zero(t, broken, "without the index")
			for i, distance := range distances {
				require.True(t, distance == indexed[i] || assert.InEpsilon(t, distance, indexed[i], 1e-9))
			}

			lawless := *layout.Of(g)
			lawless.Rules = nil
			before, broken := runs.drive(t, (*graph.Graph)(layout.Wrap(&lawless)), trips[:len(distances)], pipeline.IndexAuto)
			assert.Positive(t, broken, "the runs must be ones that a car would take")
			assert.GreaterOrEqual(t, float64(countRoutes(distances)), 0.97*float64(countRoutes(before)))
		})
	}
}
