package labels

import (
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index"
	"github.com/ppsp-pipe/ppsp/loader"
)

func withLabels(t *testing.T, g *layout.Graph) *layout.Graph {
	carrier := *g
	carrier.StoredIndex = mustBuild(t, g, pool.Team{}).Sections()
	return &carrier
}

func TestLabelsComeBackFromASnapshot(t *testing.T) {
	for name, weight := range weightings {
		for seed := range uint64(3) {
			r := rand.New(rand.NewPCG(seed, 6))
			path := filepath.Join(t.TempDir(), "graph.ppsp")
			saved := withLabels(t, randomGraph(t, r, weight))
			require.NoError(t, loader.Save(t.Context(), path, (*graph.Graph)(layout.Wrap(saved))))
			opened, err := loader.Open(t.Context(), path)
			require.NoError(t, err)
			g := layout.Of(opened)
			x, err := Stored(t.Context(), g, pool.Team{})
			require.NoError(t, err)
			require.NotNil(t, x, name)
			checkIndex(t, r, x, pool.Team{})
		}
	}
}

func TestStoredLabelsAreOnlyOfTheirOwnVersion(t *testing.T) {
	g := withLabels(t, unweighted(t, 5))
	e := g.EdgeList()[0]
	changed, err := g.Apply(t.Context(), []layout.Change{{Tail: e.Tail, Head: e.Head, Weight: 2}})
	require.NoError(t, err)
	for _, other := range []*layout.Graph{changed, unweighted(t, 6)} {
		other.StoredIndex = g.StoredIndex
		x, err := Stored(t.Context(), other, pool.Team{})
		require.NoError(t, err)
		assert.Nil(t, x)
	}
}

// A file's checksums can be right and its labels wrong. Such labels may give wrong
// distances, but must not panic or loop.
func TestDamagedLabelsAreRefusedOrHarmless(t *testing.T) {
	const count = 30
	var refused, pathless int
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 7))
		g := withLabels(t, randomGraph(t, r, weightings[[]string{"all one", "every magnitude"}[seed%2]]))
		side := tags[r.IntN(sideCount(g))]
		tag := []string{side.offsets, side.hubs, side.distances, side.parents}[r.IntN(4)]
		data := slices.Clone(g.StoredIndex[tag])
		switch at := r.IntN(len(data)); r.IntN(4) {
		case 0:
			data = data[:at]
		case 1:
			data[at] = 0xff
		default:
			data[at&^3] = byte(r.IntN(g.Vertices))
		}
		g.StoredIndex[tag] = data
		x, err := Stored(t.Context(), g, pool.Team{})
		if err != nil {
			require.ErrorIs(t, err, index.ErrDamaged)
			refused++
			continue
		}
		ends := randomEnds(r, g.Vertices, count)
		table, err := x.Solver(pool.Team{}, solver.Options{Lengths: true, Limit: infinity}).Table(t.Context(), ends)
		require.NoError(t, err)
		if err := table.Rows(t.Context(), ends, solver.NewAnswers(count*count, solver.Options{Lengths: true})); err != nil {
			require.ErrorIs(t, err, index.ErrDamaged)
			pathless++
		}
	}
	assert.Positive(t, refused)
	assert.Positive(t, pathless)
}
