package choice

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/index"
	"github.com/ppsp-pipe/ppsp/internal/index/labels"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
)

func TestStoredLabelsAnswerWithoutABuild(t *testing.T) {
	g, err := gen.RMAT(6, 4, 1).Build(t.Context())
	require.NoError(t, err)
	nothing, err := stored(t.Context(), g, pool.Team{})
	require.NoError(t, err)
	require.Nil(t, nothing)

	x, err := labels.Build(t.Context(), g, pool.Team{}, index.Budget{})
	require.NoError(t, err)
	g.StoredIndex = x.Sections()
	held, err := stored(t.Context(), g, pool.Team{})
	require.NoError(t, err)
	require.True(t, held.answers(g))
	assert.Equal(t, labelsKind, held.kind)
	assert.Equal(t, x.Bytes(), held.bytes())
}
