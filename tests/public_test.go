package tests

import (
	"bytes"
	"encoding/csv"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// TestPublicGraphs runs the command on other people's files, and compares its
// output with answers that other programs gave.
func TestPublicGraphs(t *testing.T) {
	folder := os.Getenv("PPSP_TEST_DATA")
	if folder == "" {
		t.Skip("PPSP_TEST_DATA does not name the folder of public graphs")
	}
	p := publicData{buildCommand(t), folder}
	t.Run("every known answer matches by the search", func(t *testing.T) { p.matchesAnswers(t, "never") })
	t.Run("every known answer matches by an index", func(t *testing.T) { p.matchesAnswers(t, "always") })
	t.Run("the Graphalytics outputs match", p.matchesGraphalytics)
	t.Run("Moving AI scenarios have their published lengths", p.matchesScenarios)
	t.Run("a cloud full of duplicate points verifies", p.verifiesDuplicates)
}

// publicData runs the command in the folder of public graphs.
type publicData struct {
	command builtCommand
	folder  string
}

// answers returns the rows that a command writes below its header.
func (p publicData) answers(t *testing.T, input string, args ...string) [][]string {
	var said bytes.Buffer
	cmd := exec.CommandContext(t.Context(), string(p.command), args...)
	cmd.Dir, cmd.Stdin, cmd.Stderr = p.folder, strings.NewReader(input), &said
	output, err := cmd.Output()
	require.NoError(t, err, said.String())
	rows, err := csv.NewReader(bytes.NewReader(output)).ReadAll()
	require.NoError(t, err)
	require.NotEmpty(t, rows)
	require.Equal(t, []string{"source", "target", "distance"}, rows[0])
	return rows[1:]
}

// lines returns the lines of a file that has at least two.
func (p publicData) lines(t *testing.T, name string) []string {
	text, err := os.ReadFile(filepath.Join(p.folder, name))
	require.NoError(t, err)
	lines := strings.FieldsFunc(string(text), func(c rune) bool { return c == '\r' || c == '\n' })
	require.Greater(t, len(lines), 1)
	return lines
}

// assertDistance compares two printed distances. The tolerance is relative.
func assertDistance(t *testing.T, want string, row []string, tolerance float64) {
	x, err := strconv.ParseFloat(want, 64)
	require.NoError(t, err)
	got, err := strconv.ParseFloat(row[2], 64)
	require.NoError(t, err)
	assert.True(t, got == x || !math.IsInf(x, 0) && math.Abs(got-x) <= tolerance*x, "got %v, want %s", row, want)
}

// unindexed is the public graph that has neither hubs nor small separators.
const unindexed = "snap/p2p-Gnutella31.txt"

func (p publicData) matchesAnswers(t *testing.T, index string) {
	for _, line := range p.lines(t, "answers/index.tsv")[1:] {
		entry := strings.Fields(line) // the graph, its answers, then flags
		if index == "always" && entry[0] == unindexed {
			continue
		}
		t.Run(entry[0], func(t *testing.T) {
			answers := filepath.Join("answers", entry[1])
			wants := p.lines(t, answers)[1:]
			rows := p.answers(t, "", append([]string{"batch", entry[0], answers, "--index", index}, entry[2:]...)...)
			require.Len(t, rows, len(wants))
			for i, row := range rows {
				want := strings.Split(wants[i], ",")
				require.Equal(t, want[:2], row[:2])
				if strings.Contains(want[2], ".") {
					assertDistance(t, want[2], row, 1e-9)
				} else {
					assertDistance(t, want[2], row, 0)
				}
			}
		})
	}
}

func (p publicData) matchesGraphalytics(t *testing.T) {
	for direction, source := range map[string]string{"directed": "1", "undirected": "2"} {
		stem := "graphalytics/example-" + direction
		wants := map[string]string{}
		for _, line := range p.lines(t, stem+"-SSSP") {
			if vertex, distance, _ := strings.Cut(line, " "); !strings.EqualFold(distance, "infinity") {
				wants[vertex] = distance
			}
		}
		for _, row := range p.answers(t, "", "sssp", stem+".e", source, "--"+direction) {
			assertDistance(t, wants[row[1]], row, 1e-9)
			delete(wants, row[1])
		}
		assert.Empty(t, wants, "vertices that were not reached")
	}
}

// matchesScenarios samples each scenario file evenly, from its longest route
// down to its shortest.
func (p publicData) matchesScenarios(t *testing.T) {
	const samples = 25
	for _, name := range []string{"movingai/maze512-4-0.map", "movingai/Berlin_0_1024.map"} {
		lines := p.lines(t, name+".scen")
		sample := lines[:1:1]
		for i := len(lines) - 1; i > 0; i -= len(lines)/samples + 1 {
			sample = append(sample, lines[i])
		}
		rows := p.answers(t, strings.Join(sample, "\n"), "batch", name, "-")
		require.Len(t, rows, len(sample)-1)
		for i, row := range rows {
			want := strings.Fields(sample[i+1])
			require.Equal(t, []string{want[4] + ":" + want[5], want[6] + ":" + want[7]}, row[:2])
			assertDistance(t, want[8], row, 1e-5)
		}
	}
}

func (p publicData) verifiesDuplicates(t *testing.T) {
	rows := p.answers(t, "", "sssp", "points/Skin_NonSkin.txt", "1", "--knn", "5", "--verify")
	assert.Greater(t, len(rows), 5, "a point reaches at least itself and its neighbours")
}
