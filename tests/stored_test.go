package tests

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/loader"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// The files are those of fullSnapshots, as a release wrote them. Never write them again.
func TestStoredRulesChangesAndIndexesStillOpen(t *testing.T) {
	for _, c := range []struct {
		file, source, target string
		distance             float64
		edges                []int
		index, street        string
	}{
		{"hierarchy.ppsp", "1", "5", 26.015594948754266, []int{1, 2, 3, 4}, "hierarchy", "High Street"},
		{"changes.ppsp", "1", "pier", 17.90478163884482, []int{1, 2, 10}, "", "High Street"},
		{"changes.ppsp", "3", "5", 55.78267725302614, []int{9, 8, 5}, "", ""},
		{"labels.ppsp", "a", "c", 7, []int{2, 3}, "labels", ""},
		{"landmarks.ppsp", "c", "b", 12, []int{4, 2}, "", ""},
	} {
		g, err := loader.Open(t.Context(), filepath.Join("testdata", "snapshots", c.file))
		require.NoError(t, err, c.file)
		engine, err := pipeline.New(g)
		require.NoError(t, err)
		source, err := g.Vertex(c.source)
		require.NoError(t, err)
		target, err := g.Vertex(c.target)
		require.NoError(t, err)

		r, err := engine.Route(t.Context(), source, target, pipeline.WithPaths())
		require.NoError(t, err, c.file)
		assert.InEpsilon(t, c.distance, r.Distance, 1e-9, c.file)
		assert.Equal(t, c.edges, r.Edges, c.file)
		assert.Equal(t, c.index, engine.Index().Kind, c.file)
		if c.street != "" {
			steps, err := pipeline.Steps(g, r)
			require.NoError(t, err)
			assert.Equal(t, c.street, steps[0].Street, c.file)
		}
		closeEngine(t, engine)
	}
}
