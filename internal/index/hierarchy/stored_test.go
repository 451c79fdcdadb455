package hierarchy_test

import (
	"maps"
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
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy"
	"github.com/ppsp-pipe/ppsp/loader"
)

func carrying(g *layout.Graph, sections index.Sections) *layout.Graph {
	carrier := *g
	carrier.StoredIndex = sections
	return &carrier
}

func TestAStoredIndexAnswersFromASnapshot(t *testing.T) {
	path := filepath.Join(t.TempDir(), "indexed.ppsp")
	eachSample(t, 25, func(t *testing.T, s *sample, x *hierarchy.Index, team pool.Team) {
		s.graph = s.changed(t, s.IntN(3))
		x, err := x.Update(t.Context(), s.graph, team)
		require.NoError(t, err)
		require.NoError(t, loader.Save(t.Context(), path, (*graph.Graph)(layout.Wrap(carrying(s.graph, x.Sections())))))
		opened, err := loader.Open(t.Context(), path)
		require.NoError(t, err)
		s.graph = layout.Of(opened)

		stored, err := hierarchy.Stored(t.Context(), s.graph, team)
		require.NoError(t, err)
		require.NotNil(t, stored)
		checkPairs(t, stored, team, s.ends(3), s.ends(10))
		if middles := stored.Sections()["xhmu"]; len(middles) > 0 && stored.Narrow() == x.Narrow() {
			assert.Same(t, &s.graph.StoredIndex["xhmu"][0], &middles[0], "the arrays are those of the file")
		}

		changed := s.changed(t, 5)
		updated, err := stored.Update(t.Context(), changed, team)
		require.NoError(t, err)
		checkPairs(t, updated, team, s.ends(3), s.ends(10))
		reweighed, err := hierarchy.Stored(t.Context(), changed, team)
		require.NoError(t, err)
		if s.graph.Metric.Changed() == 0 {
			assert.Zero(t, reweighed.Graph().Metric.Changed(), "the stored weights are kept")
		} else {
			assert.Same(t, changed, reweighed.Graph())
		}
		checkPairs(t, reweighed, team, s.ends(3), s.ends(10))
	})
}

func TestAStoredIndexOfAnotherGraphIsIgnored(t *testing.T) {
	g, other := newSample(t, 0, 20).graph, newSample(t, 1, 20).graph
	for _, carrier := range []*layout.Graph{g, carrying(g, buildIndex(t, other, pool.Team{}).Sections())} {
		x, err := hierarchy.Stored(t.Context(), carrier, pool.Team{})
		require.NoError(t, err)
		assert.Nil(t, x)
	}
}

func TestDamageToAStoredIndexNeverPanicsOrHangs(t *testing.T) {
	refused := 0
	eachSample(t, 14, func(t *testing.T, s *sample, x *hierarchy.Index, team pool.Team) {
		whole := x.Sections()
		for _, tag := range slices.Sorted(maps.Keys(whole)) {
			if len(whole[tag]) == 0 {
				continue
			}
			for trial := range 6 {
				sections := maps.Clone(whole)
				data := slices.Clone(whole[tag])
				data[s.IntN(len(data))] ^= 1 << s.IntN(8)
				if trial == 0 {
					data = data[:s.IntN(len(data))]
				}
				sections[tag] = data
				damaged, err := hierarchy.Stored(t.Context(), carrying(s.graph, sections), team)
				if err != nil {
					require.ErrorIs(t, err, index.ErrDamaged)
					refused++
				} else if damaged != nil {
					require.Contains(t, "wmsi", tag[2:3], "only weights, middles, lengths and hashes can be wrong unnoticed")
					useDamaged(t, s, damaged)
				}
			}
		}
	})
	assert.Greater(t, refused, 30**samples)
}

func useDamaged(t *testing.T, s *sample, x *hierarchy.Index) {
	const count = 20
	x, err := x.Update(t.Context(), s.changed(t, 1), pool.Team{})
	require.NoError(t, err)
	options := everyDetail[3]
	err = x.Solver(pool.Team{}, options).Pairs(t.Context(), s.ends(count), s.ends(count), solver.NewAnswers(count, options), nil)
	if err != nil {
		require.ErrorIs(t, err, index.ErrDamaged)
	}
}
