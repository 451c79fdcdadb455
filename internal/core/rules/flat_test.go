package rules

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var bounds = Bounds{Vertices: 5, LastEdge: 9, MaxCost: 100}

func everyRule() *Rules {
	return &Rules{
		Runs:     []Run{{Vertices: []uint32{0, 1, 2}, Kind: Priced, Cost: 3}, {Vertices: []uint32{4, 3, 2, 1}, Kind: Mandatory}},
		Barriers: []uint32{4}, LocalEdges: []uint32{9}, PocketEdges: []uint32{8}, ShunnedEdges: []uint32{7},
		Delays:      []Delay{{Vertex: 1, From: Anywhere, Cost: 2}, {Vertex: 2, From: 3, Cost: 4}},
		AngleDelays: []float64{5, 0, 1}, UTurnDelay: 6, SnapToEdges: true,
	}
}

func TestRulesComeBackFromTheirArrays(t *testing.T) {
	for _, r := range []*Rules{everyRule(), nil} {
		back, err := r.Flatten().Rules(bounds)
		require.NoError(t, err)
		assert.Equal(t, r, back)
	}
}

func TestDamagedArraysAreRefused(t *testing.T) {
	for name, damage := range map[string]func(f *Flat){
		"an unknown kind":        func(f *Flat) { f.Runs[0] = 3 },
		"a run past the end":     func(f *Flat) { f.Runs[1] = math.MaxUint32 },
		"a run of two":           func(f *Flat) { f.Runs, f.RunCosts = []uint32{0, 2, 0, 1}, []float64{0} },
		"a run without a cost":   func(f *Flat) { f.RunCosts = f.RunCosts[:1] },
		"a vertex in a run":      func(f *Flat) { f.Runs[2] = 5 },
		"a barrier":              func(f *Flat) { f.Barriers[0] = 5 },
		"an edge":                func(f *Flat) { f.Pockets[0] = 10 },
		"a delay's neighbour":    func(f *Flat) { f.Delays[3] = 5 },
		"half a delay":           func(f *Flat) { f.Delays = f.Delays[:3] },
		"a cost that is not one": func(f *Flat) { f.DelayCosts[0] = math.NaN() },
		"a single angle":         func(f *Flat) { f.Turning = f.Turning[:2] },
	} {
		f := everyRule().Flatten()
		damage(f)
		_, err := f.Rules(bounds)
		assert.Error(t, err, name)
	}
}
