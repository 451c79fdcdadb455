package ways_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ppsp-pipe/ppsp/internal/core/ways"
)

var (
	highStreet = ways.Way{ID: 7, Class: "primary", Name: "High Street", Ref: "A 1"}
	slipRoad   = ways.Way{ID: -2, Class: "primary_link", Ref: "A 1", Signs: "York", Flags: ways.Tunnel}
)

func twoWays() ways.Table {
	var b ways.Builder
	b.Add(highStreet, 2)
	b.Add(slipRoad, 3)
	return b.Table
}

func TestEachEdgeFindsItsWay(t *testing.T) {
	table := twoWays()
	for edge, want := range []ways.Way{{}, highStreet, highStreet, slipRoad, {}} {
		assert.Equal(t, want, table.Of(uint32(edge)), "edge %d", edge)
	}
	first, last := table.Edges(1)
	assert.Equal(t, []uint32{3, 3}, []uint32{first, last})
	assert.Equal(t, ways.Way{}, new(ways.Table).Of(1))
}

func TestADamagedTableFailsItsCheck(t *testing.T) {
	whole := twoWays()
	assert.NoError(t, whole.Check())
	assert.NoError(t, new(ways.Table).Check())
	for name, damage := range map[string]func(*ways.Table){
		"short ids":     func(w *ways.Table) { w.IDs = w.IDs[:1] },
		"unknown text":  func(w *ways.Table) { w.Refs[1] = uint32(len(w.TextEnds)) },
		"short text":    func(w *ways.Table) { w.Text = w.Text[1:] },
		"edges reverse": func(w *ways.Table) { w.LastEdges[0] = 9 },
	} {
		table := twoWays()
		damage(&table)
		assert.Error(t, table.Check(), name)
	}
}
