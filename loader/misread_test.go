package loader

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/rules"
)

func TestOneIDIsOneVertex(t *testing.T) {
	for text, want := range map[string]string{
		"from,to,note\na,Zürich,ok\nZürich,b,caf\xe9\nZ\xfcrich,\"c\xe9\",\n": "Zürich>b 1, Zürich>cé 1, a>Zürich 1",
		"from,to\n1,2.0\n2,1e+05\n100000.00,-3.0\n":                           "100000>-3 1, 1>2 1, 2>100000 1",
		"from;to\n1;2,0\n2;3,0\n":                                             "1>2 1, 2>3 1",
		"from,to\n7,007\n":                                                    "7>007 1",
		"from,to\n1.1,1.10\n1.0,1\n":                                          "1.0>1 1, 1.1>1.10 1",
		"from,to\n1e5,100000\n":                                               "1e5>100000 1",
		"1.0 2.0 {'weight': 3}\n2 3 {'weight': 4}\n":                          "1>2 3, 2>3 4",
	} {
		assert.Equal(t, want, outline(mustFromBytes(t, text)), text)
	}
}

func TestAMissingValueIsNeverAnIDOrAWeight(t *testing.T) {
	for _, word := range []string{"", "NA", "NaN", "nan", "<NA>", "None", "NULL", "#N/A", "#DIV/0!", `\N`} {
		for _, row := range []string{"2,%s,1", "2,3,%s"} {
			text := "from,to,weight\n1,2,1\n" + fmt.Sprintf(row, word) + "\n"
			_, err := fromBytes(text)
			requireFault(t, err, 3, "WithSkipUnweighted drops such rows")
			assert.Equal(t, "1>2 1", outline(mustFromBytes(t, text, WithSkipUnweighted())), text)
		}
	}
	assert.Equal(t, "1>2 4", outline(mustFromBytes(t, "1 2 {'weight': 4}\n2 1 {'weight': nan}\n", WithSkipUnweighted())))
	var warnings []string
	assert.Equal(t, "AO>NA 1", outline(mustFromBytes(t, "from,to\nAO,NA\n", warningsInto(&warnings))))
	assert.Len(t, warnings, 1)
}

func TestAnInfiniteWeightIsNoEdge(t *testing.T) {
	for _, text := range []string{
		"from,to,weight\n1,2,Inf\n1,3,5\n", "p sp 3 2\na 1 2 inf\na 1 3 5\n", "1 2 {'weight': inf}\n1 3 {'weight': 5}\n",
		`<graphml><key id="weight" for="edge"/><graph><edge source="1" target="2"><data key="weight">Infinity</data></edge>` +
			`<edge source="1" target="3"><data key="weight">5</data></edge></graph></graphml>`,
	} {
		g := mustFromBytes(t, text)
		assert.Equal(t, []string{"2 1 3 5\n"}, exactEdges(g), text)
		assert.Equal(t, 3, g.NumVertices(), text)
	}
}

func TestADirectionColumnIsAppliedWhenAsked(t *testing.T) {
	const forward, backward, both = "a>b 1", "b>a 1", "a>b 1, b>a 1"
	for column, cells := range map[string]map[string]string{
		"oneway":           {"yes": forward, "1.0": forward, "t": forward, "-1": backward, "False": both, "NA": both, "TF": backward},
		"is_bidirectional": {"1": both, "0": forward, "T": both, "NA": forward},
		"DIR":              {"0": both, "AB": forward, "closed": "a, b"},
	} {
		for cell, want := range cells {
			text := fmt.Sprintf("from,to,%s\na,b,%s\n", column, cell)
			assert.Equal(t, want, outline(mustFromBytes(t, text, WithDirectionColumn(column))), text)
			var warnings []string
			assert.Equal(t, forward, outline(mustFromBytes(t, text, warningsInto(&warnings))), text)
			assert.Equal(t, want != forward, len(warnings) == 1, "%s: %q", text, warnings)
		}
	}
	for _, cell := range []string{"north", "F"} {
		_, err := fromBytes("from,to,oneway\na,b,"+cell+"\n", WithDirectionColumn("3"))
		requireFault(t, err, 2, "does not say which way")
	}
}

func TestAColumnThatWouldChangeTheGraphGetsAWarning(t *testing.T) {
	for column, cell := range map[string]string{
		"one_way_street": "no", "DIR_TRAVEL": "B", "travel_direction": "both", "is_directed": "0", "sens": "TF", "cost_back": "3", "bwd_cost": "3",
	} {
		var warnings []string
		mustFromBytes(t, fmt.Sprintf("from,to,cost,%s\na,b,1,%s\n", column, cell), warningsInto(&warnings))
		assert.Contains(t, strings.Join(warnings, ""), `"`+column+`" is not applied`)
	}
	var warnings []string
	mustFromBytes(t, "from,to,cost,PRE_DIR,paved\na,b,1,W,no\nb,c,1,N,yes\n", warningsInto(&warnings))
	assert.Empty(t, warnings)
}

func TestAListOfTurnsIsReadAsOtherListsAre(t *testing.T) {
	const roads = "1,2,1\n2,3,1\n3,Z\u00fcrich,1\n"
	for turns, edges := range map[string]string{
		"from,via,to\n1.0,2.0,3e+00\n":           "1,2,1\n2,3,1\n",
		"from,via,to\n2,3,Zu\u0308rich\n":        roads,
		"from,via,to,cost\n1,2,3,NA\n":           roads,
		"OBJECTID,from,via,to\n1,1,2,3\n":        roads,
		"from,via,to,kind\n1,2,3,no_left_turn\n": roads,
	} {
		runs := layout.Of(mustFromBytes(t, edges, WithTurns(folderWith(t, "turns.csv", turns)))).Rules.Runs
		require.Len(t, runs, 1, turns)
		assert.Equal(t, rules.Banned, runs[0].Kind, turns)
	}
	for turns, want := range map[string]string{
		"from,via,to,kind\n1,2,3,only_straight_on\n": "seems to allow or demand turns",
		"from,via,to,allowed\n1,2,3,yes\n":           "seems to allow or demand turns",
		"from,via,to,cost\n1,2,3,#DIV/0!\n":          "is not a number",
	} {
		_, err := fromBytes(roads, WithTurns(folderWith(t, "turns.csv", turns)))
		assert.ErrorContains(t, err, want, turns)
	}
}

func TestTheWayBackHasItsOwnWeight(t *testing.T) {
	const want = "a>b 2, b>a 3, c>b 4"
	assert.Equal(t, want, outline(mustFromBytes(t, "source,target,cost,reverse_co\na,b,2,3\nb,c,-1,4\n")))
	text := "source,target,ft_cost,tf_cost\na,b,2,3\nb,c,-1,4\n"
	assert.Equal(t, want, outline(mustFromBytes(t, text, WithWeight("ft_cost"), WithReverseWeight("tf_cost"))))
	var warnings []string
	mustFromBytes(t, "source,target,ft_cost,tf_cost\na,b,2,3\n", WithWeight("ft_cost"), warningsInto(&warnings))
	require.Len(t, warnings, 1)
	assert.Contains(t, warnings[0], `"tf_cost" is not applied; WithReverseWeight`)
}

func TestARowsNumberIsNotAnEnd(t *testing.T) {
	for _, header := range []string{"OBJECTID,FNODE_,TNODE_", "trip_id,o_node,d_node", "n,a_node_id,b_node_id", "link_id,von,nach"} {
		assert.Equal(t, "5>6 2", outline(mustFromBytes(t, header+",length\n1,5,6,2\n")), header)
	}
}

func TestAListOfNeighboursIsNamedWithTheOptionThatReadsIt(t *testing.T) {
	for _, text := range []string{"1 2 3\n2 3\n3\n", "1: 2, 3\n2: 3\n3:\n"} {
		_, err := fromBytes(text)
		assert.ErrorContains(t, err, `neighbours; WithFormat("adjlist")`, text)
		assert.Equal(t, "1>2 1, 1>3 1, 2>3 1", outline(mustFromBytes(t, text, WithFormat("adjlist"))))
	}
}

func TestAnOptionWithoutEffectGetsAWarning(t *testing.T) {
	var warnings []string
	mustFromBytes(t, "a 1 2 3\n", WithSQL("SELECT 1"), WithEdgeIDColumn("id"), WithDirectionColumn("oneway"), WithIDColumn("n"), warningsInto(&warnings))
	assert.Len(t, warnings, 4)
}

const zonesTNTP = "<NUMBER OF ZONES> 3\n<FIRST THRU NODE> 3\n<NUMBER OF LINKS> 2\n<END OF METADATA>\n%s\n\t1\t4\t900\t7\t5\t;\n4 2 900 8 6;\n"

func TestTNTPColumnsAreKnownHoweverTheyAreNamed(t *testing.T) {
	for _, comment := range []string{
		"", "~ init_node term_node capacity length free_flow_time ;", "~ \tInit node \tTerm node \tCapacity \tLength (ft)\tFree Flow Time (min)\t;",
		"~ from to capacity length fftt", "~ Init node Term node Capacity Length Free Flow Time ;",
	} {
		text := fmt.Sprintf(zonesTNTP, comment)
		g := mustFromBytes(t, text)
		assert.Equal(t, "1>4 5, 4>2 6, 3", outline(g), comment)
		assert.Len(t, layout.Of(g).Rules.Barriers, 2)
		assert.Equal(t, "1>4 7, 4>2 8, 3", outline(mustFromBytes(t, text, WithWeight("length"))), comment)
		_, err := fromBytes(strings.TrimSuffix(text, "4 2 900 8 6;\n"))
		assert.ErrorContains(t, err, "cut off")
	}
}

func FuzzTNTP(f *testing.F) {
	fuzzSound(f, []Option{WithFormat("tntp"), WithLoadLimit(16 << 20)}, fmt.Appendf(nil, zonesTNTP, ""), fmt.Appendf(nil, zonesTNTP, "~ a b c"))
}

func FuzzNeighbours(f *testing.F) {
	fuzzSound(f, []Option{WithFormat("adjlist")}, []byte("# x\n1 2 3\n2.0: 3, a\n3\n"))
}

func FuzzTurns(f *testing.F) {
	f.Add("from,via,to,cost\n1,2,3,\n1,2 3,1,2.5\n")
	f.Add("1;2;1\n")
	f.Fuzz(func(t *testing.T, turns string) {
		if g, err := fromBytes("1 2\n2 1\n2 3\n3 1\n", WithTurns(folderWith(t, "turns", turns))); err == nil {
			require.NoError(t, layout.Of(mustFromBytes(t, toBytes(t, g, "snapshot"))).Check())
		}
	})
}

func FuzzGraphalytics(f *testing.F) {
	f.Add("1 2 0.5\n", "1\n2\n3\n", "graph.g.directed = false\ngraph.g.meta.edges = 1\n")
	f.Fuzz(func(t *testing.T, edges, vertices, properties string) {
		if g, err := Open(t.Context(), folderWith(t, "g.e", edges, "g.v", vertices, "g.properties", properties)); err == nil {
			require.NoError(t, layout.Of(g).Check())
		}
	})
}
