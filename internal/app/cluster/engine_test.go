package cluster

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/app/cluster/wire"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index/choice"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

func FuzzNoItemMakesASolverPanic(f *testing.F) {
	g, err := gen.Road(6, 1).Build(f.Context())
	require.NoError(f, err)
	e, err := newEngine(g, WorkerConfig{Slots: 2})
	require.NoError(f, err)
	f.Cleanup(e.close)
	one := new(wire.Ends).Add(solver.End{{Vertex: 3, Cost: 0.5}, {Vertex: 9}})
	shared := wire.Marshal(new(wire.Ends).Add(solver.End{{Vertex: 20}}, nil, solver.End{{Vertex: 9, Length: 1}}))
	answer := func(t testing.TB, item []byte) error {
		a := answerer{engine: e}
		_, err := a.answer(t.Context(), assignment{item: item, itemsPerSlot: 1, fetchShared: func() ([]byte, error) { return shared, nil }})
		return err
	}
	for kind := range wire.Item_TREE + 1 {
		for _, mode := range []choice.Mode{choice.Never, choice.Always} {
			options := &wire.Options{IndexMode: uint32(mode), Limit: math.Inf(1), Paths: true, RoutingGraph: sketch(g)}
			other := new(wire.Ends).Add(solver.End{{Vertex: 30}})
			item := wire.Marshal(&wire.Item{Kind: kind, Options: options, Sources: one, Targets: other, Shared: hashName(shared), K: 1})
			require.NoError(f, answer(f, item))
			f.Add(item)
		}
	}
	f.Fuzz(func(t *testing.T, item []byte) { require.NotErrorIs(t, answer(t, item), pipeline.ErrPanic) })
}
