package loader

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
)

// outline lists the arcs, then the vertices that no arc touches.
func outline(g *graph.Graph) string {
	touched := map[graph.Vertex]bool{}
	for v := range g.Vertices() {
		for arc := range g.Arcs(v) {
			touched[v], touched[arc.Head] = true, true
		}
	}
	parts := arcTexts(g)
	for v := range g.Vertices() {
		if !touched[v] {
			parts = append(parts, g.ID(v))
		}
	}
	return strings.Join(parts, ", ")
}

// folderWith writes files, given as names and texts in turn, and returns the
// path of the first.
func folderWith(t *testing.T, namesAndTexts ...string) string {
	folder := t.TempDir()
	for file := range slices.Chunk(namesAndTexts, 2) {
		require.NoError(t, os.WriteFile(filepath.Join(folder, file[0]), []byte(file[1]), 0o600))
	}
	return filepath.Join(folder, namesAndTexts[0])
}

func requireFault(t *testing.T, err error, line int, cause string) {
	t.Helper()
	fault, ok := errors.AsType[*ParseError](err)
	require.True(t, ok, "got %v", err)
	assert.Contains(t, fault.Err.Error(), cause)
	assert.Equal(t, line, fault.Line, err)
}

var textSamples = []struct{ name, format, text, want string }{
	{"challenge.gr", "dimacs", "c roads\np sp 4 3\nc arcs\na 1 2 5\na 2 3 0\na 1 2 7\n", "1>2 5, 1>2 7, 2>3 0, 4"},
	{"from zero", "dimacs", "p sp 4 2\na 1 2 5\na 2 0 1.5\n", "1>2 5, 2>0 1.5, 3"},
	{"up to the count", "dimacs", "p  sp\t3 2\n a 1 2 5 \na\t3 1 2\n", "1>2 5, 3>1 2"},
	{"headerless", "dimacs", "a 0 9223372036854775807 5\na 7 0 1\n", "0>9223372036854775807 5, 7>0 1"},
	{"no arcs", "dimacs", "p sp 2 0\n", "1, 2"},
	{"treewidth.gr", "pace", "c x\np tw 3 1\n1 2\n", "1>2 1, 2>1 1, 3"},
	{"colouring", "pace", "p edge 2 1\ne 2 1\n", "1>2 1, 2>1 1"},
	{"general", "mtx", "%%MatrixMarket matrix coordinate real general\n%\n3 3 2\n2 1 .5\n1 1 0\n", "1>1 0, 2>1 0.5, 3"},
	{"pattern", "mtx", "%%MatrixMarket MATRIX Coordinate Pattern Symmetric\n2 2 1\n2 1\n", "1>2 1, 2>1 1"},
	{"blank vertex.graph", "metis", "% x\n4 1\n\n% y\n3\n2\n", "2>3 1, 3>2 1, 1, 4"},
	{"all weights.graph", "metis", "3 2 111 2\n9 8 7 2 5\n9 8 7 1 5 3 6\n9 8 7 2 6\n", "1>2 5, 2>1 5, 2>3 6, 3>2 6"},
	{"ragged", "metis", "5 6\n2 3 4 5\n1 3 4\n1 2\n1 2\n1\n",
		"1>2 1, 1>3 1, 1>4 1, 1>5 1, 2>1 1, 2>3 1, 2>4 1, 3>1 1, 3>2 1, 4>1 1, 4>2 1, 5>1 1"},
	{"directed.txt", "snap", "# Directed graph (each unordered pair of nodes is saved once): x\n# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n5\t9\n9\t30\n", "5>9 1, 9>30 1"},
	{"undirected.txt", "snap", "# Undirected graph: x\n# Nodes: 2 Edges: 1\n5\t9\n", "5>9 1, 9>5 1"},
	{"listed both ways", "snap", "# Nodes: 2 Edges: 1\n5 9\n9 5\n", "5>9 1, 9>5 1"},
	{"out.weights", "konect", "% asym posweighted\n% 1 3 3\n1 2  1.5 1200000000\n", "1>2 1.5, 3"},
	{"out.copies", "konect", "% sym positive\n1 2 6\n", "1>2 1, 2>1 1"},
	{"out.sides", "konect", "% bip unweighted\n% 1 1 1\n1 1\n", "L1>R1 1, R1>L1 1"},
	{"adjacency", "pbbs", "WeightedAdjacencyGraph\n4 3\n0 2 2 3\n1\n2\n0\n5 6 7\n", "0>1 5, 0>2 6, 2>0 7, 3"},
	{"unweighted adjacency", "pbbs", "AdjacencyGraph\n2\n1\n0\n0\n0\n", "1>0 1"},
	{"edge array", "pbbs", "WeightedEdgeArray\n0 1 0.5\n1\n2 3\n", "0>1 0.5, 1>2 3"},
	{"tinyEWD.txt", "algs4", "3\n1\n 1  2 0.25\n", "1>2 0.25, 0"},
	{"one count", "algs4", "3\n0 1\n1 2\n", "0>1 1, 1>2 1"},
	{"contest", "algs4", "4 2\n1 2 5\n2 3 6\n", "1>2 5, 2>3 6, 4"},
	{"roads.cedge", "cedge", "0 5 6 1.5\n", "5>6 1.5, 6>5 1.5"},
	{"ldbc.e", "graphalytics", "5 6 1.5\n", "5>6 1.5"},
	{"dictionaries", "networkx", "a b {'colour': 'red', 'weight': 2}\nb c {'weight': np.float64(3.5), 'x': 1}\n", "a>b 2, b>c 3.5"},
	{"corners.map", "movingai", "type octile\nheight 2\nwidth 3\nmap\n.GT\nS.@\n", "0:0>0:1 1, 0:0>1:0 1, 0:0>1:1 1.41421, " +
		"0:1>0:0 1, 0:1>1:0 1.41421, 0:1>1:1 1, 1:0>0:0 1, 1:0>0:1 1.41421, 1:0>1:1 1, 1:1>0:0 1.41421, 1:1>0:1 1, 1:1>1:0 1"},
	{"no cutting.map", "movingai", "type octile\nwidth 2\nheight 2\nmap\n.@\n..\n", "0:0>0:1 1, 0:1>0:0 1, 0:1>1:1 1, 1:1>0:1 1"},
	{"gap.wel", "edgelist", "0 1 5\n1 0 6\n", "0>1 5, 1>0 6"},
	{"letters", "edgelist", "a b 1\nc a 2\np a 3\nv c 4\n", "a>b 1, c>a 2, p>a 3, v>c 4"},
	{"sheet.csv", "csv", "From;To;Cost\nx;y;1,5\n", "x>y 1.5"},
}

func TestEachTextFormatIsDetectedAndRead(t *testing.T) {
	for _, sample := range textSamples {
		t.Run(sample.name, func(t *testing.T) {
			for _, text := range []string{
				sample.text, strings.TrimSuffix(sample.text, "\n"), "\ufeff" + strings.ReplaceAll(sample.text, "\n", "\r\n"),
				strings.ReplaceAll(sample.text, "\n", "\r"), sample.text + "\n\n\x1a",
			} {
				g := mustFromBytes(t, text, WithName(sample.name))
				assert.Equal(t, sample.format, g.Info().Format)
				assert.Equal(t, sample.want, outline(g))
			}
			assert.Equal(t, sample.want, outline(mustFromBytes(t, sample.text, WithFormat(sample.format))))
		})
	}
}

func TestAFaultNamesItsLineAndCause(t *testing.T) {
	const banner = "%%MatrixMarket matrix coordinate "
	for _, c := range []struct {
		name, text string
		line       int
		cause      string
	}{
		{"x.gr", "p sp 2 1\na 1 2 -3\n", 2, `weight "-3" is negative`},
		{"x.gr", "p sp 3 1\na 1 2 -3\n", 2, `weight "-3" is negative`},
		{"x.gr", "p sp 2 1\na 1 2 NaN\n", 2, "is not a number"},
		{"x.gr", "p sp 2 1\na 1 2 1e999\n", 2, "is infinite"},
		{"x.gr", "p sp 2 1\na 1 2 0x10\n", 2, "is not a number"},
		{"x.gr", "p sp 2 2\na 1 2 3\na 2 1", 3, "cut off"},
		{"x.gr", "c\np sp 2 2\na 1 2 3\n", 2, "promises 2 edges but the file has 1"},
		{"x.gr", "p sp 2 0\na 1 2 3\n", 1, "promises 0 edges but the file has 1"},
		{"x.gr", "p sp 2 1\na 1 3 1\n", 2, "vertex 3 is beyond"},
		{"x.gr", "p sp 2 2\na 0 1 1\na 1 2 1\n", 3, "both vertex 0 and vertex 2"},
		{"x.gr", "p sp 3 1\na 1 2 3 4\n", 2, "too many"},
		{"x.gr", "p max 2 1\n", 1, "p sp"},
		{"x.gr", "a 1 2 3\np sp 2 1\n", 2, "comes once"},
		{"x.gr", "a 1 9223372036854775808 1\n", 1, "2^63-1"},
		{"x.gr", "p sp 2 0\nc ppsp-id 1 \"a\"\n", 2, "1 of the 2 vertices"},
		{"x.gr", "p sp 2 0\nc ppsp-id 1 \"a\"\nc ppsp-id 2 \"a\"\n", 3, "an id of its own"},
		{"x", "p tw 3 1\n1 2 7\n", 2, "too many"},
		{"x", banner + "real general\n2 3 0\n", 2, "square"},
		{"x", banner + "real general\n2 2 1\n0 1 1\n", 3, "vertex 0 is outside"},
		{"x", banner + "complex general\n", 1, `WithWeight("none")`},
		{"x", banner + "real skew-symmetric\n", 1, `WithWeight("none")`},
		{"x", "%%MatrixMarket matrix array real general\n", 1, "coordinate form"},
		{"x.graph", "3 2\n2\n1 3\n1\n", 4, "vertex 3 and the vertices before it disagree"},
		{"x.graph", "2 1 1\n2 5\n1 6\n", 3, "disagree"},
		{"x.graph", "3 2\n2\n1 3\n", 3, "cut off"},
		{"x.graph", "2 1\n2\n1\n1\n", 4, "one more"},
		{"x.graph", "2 1 7\n", 1, "format code"},
		{"x", "# Nodes: 3 Edges: 5\n1 2\n", 1, "promises 5 edges"},
		{"x", "% asym dynamic\n1 2 1\n", 1, "dynamic"},
		{"x", "% asym signed\n1 2 -1\n", 2, "negative"},
		{"x", "% sym unweighted\n% 2 2 2\n1 2\n", 2, "promises 2 edges"},
		{"x", "AdjacencyGraph\n2\n2\n0\n3\n", 5, "offset 3"},
		{"x", "AdjacencyGraph\n2\n2\n0\n1\n1\n", 6, "cut off"},
		{"x", "AdjacencyGraph\n1\n1\n0\n0\n5\n", 6, "more values"},
		{"x", "3\n2\n0 1 0.5\n1 2\n", 4, "before its weight"},
		{"x", "a b {'weight': -1}\n", 1, "negative"},
		{"x", "type octile\nheight 2\nwidth 2\nmap\n..\n.\n", 6, "width is 2"},
		{"x", "type octile\nheight 2\nwidth 2\nmap\n..\n", 5, "height is 2"},
		{"x", "type octile\nheight 1\nwidth 2\nmap\n.?\n", 5, "neither open"},
		{"x.cedge", "1 2 3\n", 1, "an edge's id"},
		{"x", "", 0, "empty"},
		{"x", "# nothing\n\n", 0, "no vertices"},
		{"x", "\x01\x02\x00\x03", 1, "neither text"},
		{"x", "PK\x03\x04", 0, "zip"},
		{"x", `{"nodes": [], "links": []}`, 0, "JSON"},
		{"x", "digraph g {\na -> b\n}\n", 0, "Graphviz"},
		{"x.co", "p aux sp co 1\nv 1 2 3\n", 0, "WithCoordinates"},
		{"x.scen", "version 1\n", 0, ".map"},
	} {
		t.Run(c.cause, func(t *testing.T) {
			_, err := fromBytes(c.text, WithName(c.name))
			requireFault(t, err, c.line, c.cause)
		})
	}
}

func TestAnErrorReadsAsFileLineAndCause(t *testing.T) {
	_, err := fromBytes("from,to,weight\na,b,-3\n", WithName("roads.csv"))
	require.ErrorIs(t, err, graph.ErrBadWeight)
	assert.EqualError(t, err, `roads.csv:2: weight "-3" is negative; shortest paths need finite weights ≥ 0`)
}

func TestOptionsOverrideTheFile(t *testing.T) {
	for _, c := range []struct {
		name, text string
		option     Option
		want       string
	}{
		{"x.gr", "a 1 2 5\n", WithDirected(false), "1>2 5, 2>1 5"},
		{"x.gr", "a 1 2 5\n", WithWeight("none"), "1>2 1"},
		{"x.gr", "p tw 2 1\n2 1\n", WithDirected(true), "2>1 1"},
		{"x.graph", "2 1\n2\n1\n", WithDirected(true), "1>2 1, 2>1 1"},
		{"x.graph", "2 1\n\n1\n", WithDirected(true), "2>1 1"},
		{"x.map", "type octile\nheight 1\nwidth 2\nmap\n..\n", WithDirected(true), "0:0>1:0 1, 1:0>0:0 1"},
		{"x.mtx", "%%MatrixMarket matrix coordinate complex hermitian\n2 2 1\n2 1 -1 4\n", WithWeight("none"), "1>2 1, 2>1 1"},
		{"x", "a b {'weight': 1, 'km': 4}\n", WithWeight("km"), "a>b 4"},
	} {
		assert.Equal(t, c.want, outline(mustFromBytes(t, c.text, WithName(c.name), c.option)), c.text)
	}
	_, err := fromBytes("a 1 2 5\n", WithWeight("time"))
	requireFault(t, err, 0, "no columns to pick from")
}

func TestABadOptionIsToldFromABadFile(t *testing.T) {
	for _, option := range []Option{WithFormat("pajek"), WithMetric("taxi"), WithKNN(-1), WithDelimiter('"'), WithDecimal(';')} {
		_, err := fromBytes("1 2\n", option)
		assert.ErrorIs(t, err, ErrBadOption)
	}
}

func TestGraphalyticsReadsTheFilesBesideIt(t *testing.T) {
	const properties = "graph.other.directed = true\ngraph.g.directed = false\ngraph.g.meta.edges = 1\n"
	g, err := Open(t.Context(), folderWith(t, "g.e", "1 2 0.5\n", "g.v", "1\n2\n3\n", "g.properties", properties))
	require.NoError(t, err)
	assert.Equal(t, "1>2 0.5, 2>1 0.5, 3", outline(g))

	_, err = Open(t.Context(), folderWith(t, "g.e", "1 2 0.5\n", "g.v", "1\n"))
	requireFault(t, err, 0, `vertex "2" is not in`)
	_, err = Open(t.Context(), folderWith(t, "g.e", "1 2 0.5\n2 3 1\n", "g.properties", properties))
	requireFault(t, err, 0, "promises 1 edges")
}

// fuzzText holds that whatever a text reader accepts is a sound graph.
func fuzzText(f *testing.F, format string) {
	var seeds [][]byte
	for _, sample := range textSamples {
		if sample.format == format || format == "" {
			seeds = append(seeds, []byte(sample.text))
		}
	}
	fuzzSound(f, []Option{WithFormat(format)}, seeds...)
}

func FuzzDetection(f *testing.F)    { fuzzText(f, "") }
func FuzzDIMACS(f *testing.F)       { fuzzText(f, "dimacs") }
func FuzzPACE(f *testing.F)         { fuzzText(f, "pace") }
func FuzzMatrixMarket(f *testing.F) { fuzzText(f, "mtx") }
func FuzzMETIS(f *testing.F)        { fuzzText(f, "metis") }
func FuzzSNAP(f *testing.F)         { fuzzText(f, "snap") }
func FuzzKONECT(f *testing.F)       { fuzzText(f, "konect") }
func FuzzPBBS(f *testing.F)         { fuzzText(f, "pbbs") }
func FuzzAlgs4(f *testing.F)        { fuzzText(f, "algs4") }
func FuzzCedge(f *testing.F)        { fuzzText(f, "cedge") }
func FuzzNetworkX(f *testing.F)     { fuzzText(f, "networkx") }
func FuzzMovingAI(f *testing.F)     { fuzzText(f, "movingai") }
