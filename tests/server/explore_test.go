package server

import (
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/rules"
)

func TestUnderTurnRulesThePageShowsTheUsersOwnVertices(t *testing.T) {
	// Two streets, 0 to 9 and 10 to 39, that do not meet. The second has a barrier.
	d := &build.Draft{}
	for v := range int64(39) {
		if v != 9 {
			d.Add(d.Names.NumberSlot(v), d.Names.NumberSlot(v+1), 1)
		}
	}
	d.Rules = &rules.Rules{Barriers: []uint32{d.Names.NumberSlot(20)}}
	g := built(t, d)
	found := decode[struct{ Runs []int }](t, start(t, g, nil).ok("/page/explore", `{"stops":["0","9"],"algorithm":"sssp"}`))[0]
	var reached, want []string
	for run := found.Runs; len(run) > 0; run = run[3:] {
		for v := range run[1] {
			reached = append(reached, layout.Of(g).ID(uint32(run[0]+v)))
		}
	}
	for v := range 10 {
		want = append(want, strconv.Itoa(v))
	}
	assert.ElementsMatch(t, want, reached)
}
