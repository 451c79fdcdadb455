package bench

import (
	"io"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/tools/bench/peer"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
	"github.com/ppsp-pipe/ppsp/loader"
)

// fakeGAP returns a program that prints as GAP's sssp does, and is quickest with Δ 4.
func fakeGAP(t *testing.T, reached, verdict string) string {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("the stand-in for GAP is a shell script")
	}
	path := filepath.Join(t.TempDir(), "sssp")
	require.NoError(t, os.WriteFile(path, []byte(`#!/bin/sh
test -s "$2" || exit 3
echo "Trial Time:          9.00000"
case "$*" in *"-d 4 "*) echo "Trial Time:          0.25000" ;; *) echo "Trial Time:          0.30000" ;; esac
echo "SSSP Tree reaches `+reached+` nodes"
case "$*" in *" -v") echo "Verification:           `+verdict+`" ;; esac
`), 0o700))
	return path
}

func TestGAPRunsWithItsBestDeltaAndIsChecked(t *testing.T) {
	g, config := wrap(built(t, gen.HardGraphs()[3].Make(100, 1))), small("sssp")
	config.GAP = fakeGAP(t, "100", "PASS")
	r, err := Run(t.Context(), "", g, config, io.Discard)
	require.NoError(t, err)
	rows := r.Suites[0].Tables[2].Rows
	for i, name := range []string{"heap", "heap, renumbered", "GAP, Δ 4", "GAP, renumbered, Δ 4"} {
		assert.Equal(t, name, rows[i].Name)
	}
	assert.InEpsilon(t, 0.25, rows[2].Values[0], 1e-9)

	for _, config.GAP = range []string{fakeGAP(t, "99", "PASS"), fakeGAP(t, "100", "FAIL")} {
		_, err = Run(t.Context(), "", g, config, io.Discard)
		assert.ErrorIs(t, err, ErrWrongAnswer)
	}
	config.GAP = fakeGAP(t, "no", "PASS")
	_, err = Run(t.Context(), "", g, config, io.Discard)
	assert.ErrorContains(t, err, "does not answer as GAP's sssp does")

	r, err = Run(t.Context(), "", wrap(built(t, gen.KNN(20, 2, 3, 1))), config, io.Discard)
	require.NoError(t, err)
	assert.Contains(t, r.Suites[0].Notes[0], "GAP is left out")
}

func TestARenumberedPeerGetsTheEnginesOrder(t *testing.T) {
	s := &runner{Config: small(), reference: peer.New}
	a, err := s.newArena(built(t, gen.Road(12, 1)))
	require.NoError(t, err)
	defer a.close()
	n := a.engineOrder()
	require.NotEqual(t, a.fileOrder().numbers, n.numbers)

	// This is the file that GAP reads, in which vertex v has the id v.
	file := filepath.Join(t.TempDir(), "graph.wsg")
	require.NoError(t, loader.Save(t.Context(), file, wrap(n.graph)))
	saved, err := loader.Open(t.Context(), file)
	require.NoError(t, err)
	inFile, inMemory := peer.New(layout.Of(saved)), peer.New(n.graph)
	for v := range uint32(a.bare.Vertices) {
		row := a.bare.Out.Row(v)
		assert.ElementsMatch(t, row.Heads[row.Start:row.End], inFile.Heads(v))
		assert.ElementsMatch(t, row.Heads[row.Start:row.End], inMemory.Heads(v))
		assert.Equal(t, v, n.numbers[a.bare.Position[v]])
	}
}

func TestAMissingLibraryIsAnErrorOnlyIfAskedFor(t *testing.T) {
	g, config := wrap(built(t, gen.Road(8, 1))), small("sssp")
	config.Peers, config.Python = nil, filepath.Join(t.TempDir(), "python")
	r, err := Run(t.Context(), "", g, config, io.Discard)
	require.NoError(t, err)
	assert.Contains(t, r.Suites[0].Notes[0], "scipy is not installed")

	config.Peers = []string{"igraph"}
	_, err = Run(t.Context(), "", g, config, io.Discard)
	assert.ErrorContains(t, err, "igraph: not installed")
}
