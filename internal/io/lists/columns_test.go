package lists

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/loader"
)

func pairsOf(g *graph.Graph, text string, options Options) (shown []string) {
	for p, err := range Pairs(strings.NewReader(text), g, options) {
		if err != nil {
			return append(shown, err.Error())
		}
		shown = append(shown, fmt.Sprint(showPair(g, p), " ", p.Demand, p.Kept))
	}
	return shown
}

func TestTheColumnsOfPairsCanBeNamed(t *testing.T) {
	g := town(t)
	const trips = "trip,home,work,n,note\n007,2,3,2.5,\"a, b\"\n"
	for _, c := range []struct {
		text    string
		options Options
		want    string
	}{
		{trips, Options{FromColumn: "work", ToColumn: "2", Demand: "n", Keep: []string{"note", "trip"}}, "2 3>2 2.5 [a, b 007]"},
		{trips, Options{FromColumn: "home", ToColumn: "n,work"}, "2 2>a, b(2.5 3 false) 1 []"},
		{trips, Options{FromColumn: "home"}, `input:1: no column is called target; pick it from "trip", "home", "work", "n", "note" with --to-column`},
		{trips, Options{Keep: []string{"who"}}, `input:1: --keep "who": there is no such column; the columns are "trip", "home", "work", "n", "note"`},
		{"from,to,n\n1,2,-1\n", Options{Demand: "n"}, `2 1>2 input:2: demand "-1" is not a finite number of trips from 0 up -1 []`},
		{"trip_id,n,x1,y1,x2,y2\n17,5,1,2,3,4\n", Options{}, "2 17(1 2 false)>17(3 4 false) 1 []"},
		{"start,end\nPOINT (1 2),POINT (3 4)\n", Options{}, "2 (1 2 false)>(3 4 false) 1 []"},
		{"c by hand\np aux sp p2p 1\nc\nq 1 3\n", Options{}, "4 1>3 1 []"},
		{"<NUMBER OF ZONES> 3\n\nOrigin 1\n 2 : 5.5;\nOrigin\t2\n3:1; 1:0;\n", Options{}, "4 1>2 5.5 [] | 6 2>3 1 [] | 6 2>1 0 []"},
	} {
		assert.Equal(t, c.want, strings.Join(pairsOf(g, c.text, c.options), " | "), c.text)
	}
}

func TestTheColumnsOfVerticesCanBeNamed(t *testing.T) {
	g := town(t)
	const shops = `{"type":"Feature","properties":{"shop_id":7,"town":"Zug"},"geometry":{"type":"Point","coordinates":[8,47,400]}}`
	for _, c := range []struct {
		text    string
		options Options
		want    string
	}{
		{"id,near\n1,3\n", Options{IDColumn: "near", Keep: []string{"id"}}, "3[1]"},
		{"home,work\n1,3\n", Options{FromColumn: "home", ToColumn: "work", Prefer: "target"}, "3[]"},
		{"n,east,north\nA,1,2\n", Options{PointColumns: []string{"east", "north"}}, "A(1 2 false)[]"},
		{"1001,7.5,43.5\n", Options{}, "1001(7.5 43.5 false)[]"},
		{shops, Options{Keep: []string{"town"}}, "Zug(8 47 true)[Zug]"},
		{"p aux sp ss 1\ns 2\n", Options{}, "2[]"},
	} {
		entries, err := Vertices(strings.NewReader(c.text), g, c.options)
		require.NoError(t, err, c.text)
		require.Len(t, entries, 1)
		assert.Equal(t, c.want, fmt.Sprint(show(g, entries[0].Endpoint), entries[0].Kept), c.text)
	}
}

func TestAColumnOfTripsThatIsNotAppliedGetsAWarning(t *testing.T) {
	var warnings []string
	options := Options{CountsTrips: true, Warn: func(message string) { warnings = append(warnings, message) }}
	pairsOf(town(t), "from,to,trips\n1,2,50\n", options)
	options.Demand = "trips"
	pairsOf(town(t), "from,to,trips\n1,2,50\n", options)
	assert.Equal(t, []string{`input:1: "trips" is not applied, so each row is one trip; --demand applies it`}, warnings)
}

func TestNewEdgesHaveIDsAsTheGraphsFileDoes(t *testing.T) {
	g, err := loader.Read(t.Context(), strings.NewReader("1 2\n"))
	require.NoError(t, err)
	var warning string
	edges, err := NewEdges(strings.NewReader("from,to,weight,oneway\n2,7.0,1,no\n"), g, Options{Warn: func(message string) { warning = message }})
	require.NoError(t, err)
	assert.Equal(t, "7", edges[0].Target.ID)
	assert.Contains(t, warning, `"oneway" is not applied`)
	_, err = NewEdges(strings.NewReader("from,to,weight\n2,NULL,1\n"), g, Options{})
	assert.ErrorContains(t, err, "input:2: the target is missing")
}

func TestSpeedsAreNotTakenInAnotherUnitOrForAWholeWay(t *testing.T) {
	g := town(t)
	_, err := Speeds(strings.NewReader("from,to,Speed (mph)\n1,2,30\n"), g, Options{})
	assert.ErrorContains(t, err, "must be in km/h")
	speeds, err := Speeds(strings.NewReader("osm_way_id,osm_start_node_id,osm_end_node_id,speed_kph\n9,1,2,30\n"), g, Options{})
	require.NoError(t, err)
	assert.Nil(t, speeds[0].Way)
	assert.Equal(t, "2", g.ID(speeds[0].To))
}

func TestEveryListThatIsHeldKeepsToTheLimitForLoading(t *testing.T) {
	g, text, options := town(t), strings.Repeat("1,2,5\n", 30000), Options{LoadLimit: 1 << 20}
	_, vertices := Vertices(strings.NewReader(text), g, options)
	_, weights := Weights(strings.NewReader(text), g, options)
	_, additions := NewEdges(strings.NewReader(text), g, options)
	_, speeds := Speeds(strings.NewReader(text), g, options)
	for i, err := range []error{vertices, weights, additions, speeds} {
		assert.ErrorContains(t, err, "the limit of 1.0 MiB of memory; --load-limit", i)
	}
}
