package tests

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/tools/verify"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// traffic is a storm on a graph that changes meanwhile: its edges close, are reweighted
// and are added, while the engine builds and repairs its index.
type traffic struct {
	engine     *pipeline.Engine
	tally      *tally
	firstEdges int
	isTown     bool

	mutex    sync.Mutex
	versions []*graph.Graph
}

// newTraffic starts on a random sample of so many vertices, or with 0 on a town with turn rules.
func newTraffic(t *testing.T, r *rand.Rand, vertices int, tally *tally, options ...pipeline.Option) *traffic {
	g := randomTown(t, r)
	for vertices > 0 {
		s := randomSample(t, r, vertices)
		if len(s.points[0]) == 2 { // Added vertices have two coordinates.
			g = s.graph
			break
		}
	}
	mode := pick(r, []pipeline.IndexMode{pipeline.IndexAlways, pipeline.IndexAlways, pipeline.IndexAuto})
	engine, err := pipeline.New(g, append(options, pipeline.WithIndex(mode))...)
	require.NoError(t, err)
	return &traffic{engine: engine, tally: tally, isTown: vertices == 0, firstEdges: g.NumEdges(), versions: []*graph.Graph{engine.Graph()}}
}

// version sometimes updates the engine. It returns the latest version, or the one before.
func (tr *traffic) version(r *rand.Rand) (*graph.Graph, error) {
	tr.mutex.Lock()
	defer tr.mutex.Unlock()
	if r.IntN(8) == 0 {
		change := randomRoadworks
		if r.IntN(4) == 0 {
			change = randomRoads
		}
		if err := tr.engine.Update(change(r, tr.engine.Graph())...); err != nil {
			return nil, err
		}
		tr.versions = append(tr.versions, tr.engine.Graph())
	}
	age := r.IntN(8) / 7
	return tr.versions[max(len(tr.versions)-1-age, 0)], nil
}

// query is that of storm, on some version, maybe with changes of its own and a maximum cost.
func (tr *traffic) query(ctx context.Context, t tester, r *rand.Rand) error {
	g, err := tr.version(r)
	if err != nil {
		return err
	}
	places := slices.Collect(g.Vertices())
	if tr.isTown { // The oracle tries every turn on the way to a point, which takes long among hubs.
		places = randomPlaces(r, g, 6)
	}
	pairs := make([]pipeline.Pair, 1+r.IntN(5))
	for i := range pairs {
		pairs[i] = pipeline.Pair{Source: pick(r, places), Target: pick(r, places)}
	}
	var stats pipeline.Stats
	options := []pipeline.Option{pipeline.WithGraph(g), pipeline.WithStats(&stats)}
	paths := r.IntN(3) > 0
	if paths {
		options = append(options, pipeline.WithPaths())
	}
	maxCost := math.Inf(1)
	if r.IntN(6) == 0 {
		maxCost = 40.01
		options = append(options, pipeline.WithMaxCost(maxCost))
	}
	if r.IntN(4) == 0 {
		changes := randomRoadworks(r, g)
		options = append(options, pipeline.WithChanges(changes...))
		g, err = g.Apply(changes...)
		require.NoError(t, err)
	}

	results, err := ask(ctx, tr.engine, r, pairs, places, options)
	checker := verify.New(g, maxCost)
	for i, result := range results {
		require.Equal(t, pairs[i], pipeline.Pair{Source: result.Source, Target: result.Target})
		require.NotEqual(t, pipeline.Failed, result.Status)
		require.Equal(t, paths && result.Status == pipeline.OK, result.Path != nil)
		require.NoError(t, checker.Result(&result), stats.Algorithm)
	}
	tr.tally.count(t, len(results), err)
	answers := int64(len(results))
	if slices.ContainsFunc(indexKinds, func(kind string) bool { return strings.Contains(stats.Algorithm, kind) }) {
		tr.tally.indexed.Add(answers)
	}
	if layout.Of(g).MindsTurns() {
		tr.tally.underRules.Add(answers)
	}
	if g.NumEdges() > tr.firstEdges {
		tr.tally.afterAdditions.Add(answers)
	}
	return err
}
