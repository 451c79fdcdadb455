package labels

import (
	"context"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/index"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
)

func TestTheLabelsAreTheSameOnAnyTeam(t *testing.T) {
	d := gen.RMAT(11, 8, 1)
	d.Directed = true
	for _, g := range []*layout.Graph{built(t, d), unweighted(t, 11)} {
		assert.Equal(t, mustBuild(t, g, pool.Team{}).sides, mustBuild(t, g, newTeam(t, 5)).sides)
	}
}

func TestHubsKeepLabelsShortAndNarrow(t *testing.T) {
	x := mustBuild(t, unweighted(t, 12), pool.Team{})
	assert.Less(t, x.MeanLabel(), 25.0)
	assert.Len(t, x.sides, 1)
	assert.Equal(t, column.Uint8, x.sides[forward].distances.Form())
	assert.InDelta(t, 4096*(4+9*x.MeanLabel()), x.Bytes(), 5)
}

func TestAChainGetsShortLabels(t *testing.T) {
	d := new(build.Draft)
	d.Names.Declare(1, 2000)
	for v := range uint32(1999) {
		d.Add(v, v+1, 1)
	}
	assert.Less(t, mustBuild(t, built(t, d), pool.Team{}).MeanLabel(), 20.0)
}

func TestRoundingDoesNotLengthenLabels(t *testing.T) {
	meanLabel := func(unit float64) float64 {
		d := gen.RMAT(11, 4, 1)
		for i, w := range d.Weights {
			d.Weights[i] = float64(1+int(w)%7) * unit
		}
		return mustBuild(t, built(t, d), pool.Team{}).MeanLabel()
	}
	assert.InEpsilon(t, meanLabel(1), meanLabel(0.1), 0.01)
}

// countBatches returns a budget that counts the batches of a build.
func countBatches(budget index.Budget, batches *int) index.Budget {
	budget.Progress = func(float64) { *batches++ }
	return budget
}

func TestABuildGivesUpEarly(t *testing.T) {
	// There are 8 batches to a stage, so this is no more than 64 hubs.
	const early = 32
	hubs := unweighted(t, 13)
	for name, c := range map[string]struct {
		graph  *layout.Graph
		budget index.Budget
		want   error
	}{
		"on roads":                  {built(t, gen.Road(200, 1)), index.Budget{}, index.ErrUnsuitable},
		"without memory to start":   {hubs, index.Budget{Bytes: 1 << 10}, index.ErrTooLarge},
		"without memory for labels": {hubs, index.Budget{Bytes: 5 << 20}, index.ErrTooLarge},
		"without time":              {hubs, index.Budget{Time: time.Microsecond}, index.ErrTooSlow},
	} {
		t.Run(name, func(t *testing.T) {
			batches := 0
			_, err := Build(t.Context(), c.graph, pool.Team{}, countBatches(c.budget, &batches))
			require.ErrorIs(t, err, c.want)
			assert.LessOrEqual(t, batches, early)
		})
	}
}

func TestABuildWithinItsBudgetReportsRisingProgress(t *testing.T) {
	var shares []float64
	budget := index.Budget{Bytes: 16 << 20, Time: time.Hour, Progress: func(done float64) { shares = append(shares, done) }}
	_, err := Build(t.Context(), unweighted(t, 13), pool.Team{}, budget)
	require.NoError(t, err)
	assert.True(t, slices.IsSorted(shares))
	assert.Equal(t, 1.0, shares[len(shares)-1])
	assert.Greater(t, len(slices.Compact(shares)), 10)
}

func TestACancelledBuildStartsNoFurtherBatch(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	batches := 0
	_, err := Build(ctx, unweighted(t, 11), newTeam(t, 2), index.Budget{Progress: func(float64) {
		batches++
		cancel()
	}})
	require.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, 1, batches)
}

func TestAGraphWithoutVerticesHasEmptyLabels(t *testing.T) {
	assert.Zero(t, mustBuild(t, built(t, new(build.Draft)), pool.Team{}).MeanLabel())
}

func BenchmarkBuild(b *testing.B) {
	for name, g := range map[string]*layout.Graph{"unweighted": unweighted(b, 15), "weighted": built(b, gen.RMAT(15, 8, 1))} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				mustBuild(b, g, pool.Team{})
			}
			b.ReportMetric(float64(Estimate(g)), "estimated-ns/op")
		})
	}
}
