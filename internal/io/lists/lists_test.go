package lists

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/loader"
)

// town has the edges 1>2 (twice), 2>3 and 3>New York, and some lone vertices.
func town(t testing.TB) *graph.Graph {
	var b graph.Builder
	b.AddEdge("1", "2", 5)
	b.AddEdge("1", "2", 6)
	b.AddEdge("2", "3", 7)
	b.AddEdge("3", "New York", 8)
	for _, id := range []string{"u", "v", "=A1", "#go", "source", "4:5", "6:7", "Z\u00fcrich", "Gene\u0300ve"} {
		b.AddVertex(id)
	}
	g, err := b.Build()
	require.NoError(t, err)
	return g
}

func show(g *graph.Graph, e Endpoint) string {
	if e.IsPoint {
		return fmt.Sprintf("%s(%v %v %v)", e.Label, e.X, e.Y, e.Degrees)
	}
	return g.ID(e.Vertex) + e.Label
}

func showPair(g *graph.Graph, p Pair) string {
	text := fmt.Sprintf("%d %s>%s", p.Line, show(g, p.Source), show(g, p.Target))
	if p.Err != nil {
		text += " " + p.Err.Error()
	}
	return text
}

var pairLists = map[string][]string{
	"":                                      nil,
	"source,target\n":                       nil,
	"1 2\n\n# more\n2\t3":                   {"1 1>2", "4 2>3"},
	"source,target,distance\n1,2,inf\n":     {"2 1>2"},
	"Trips\r\nTo;Note;From\r\n1;a,b;2\r\n":  {"3 2>1"},
	"u,v\nv,u\n":                            {"1 u>v", "2 v>u"},
	"s,t\n1,2\n":                            {"2 1>2"},
	"von,nach\nu,v\n":                       {"2 u>v"},
	"Zu\u0308rich,Gen\u00e8ve\n":            {"1 Z\u00fcrich>Gene\u0300ve"},
	"1.0,2.0\n":                             {`1 1.0>2.0 input:1: unknown vertex "1.0"; the graph has "1", but ids match only as written`},
	",0,1\n0,2,3\n1,3,1\n":                  {"2 2>3", "3 3>1"},
	"\"V1\" \"V2\"\n\"1\" 2 3\n\"2\" 3 1\n": {"2 2>3", "3 3>1"},
	"\"to\",\"from\"\n\"7\",2,3\n":          {"2 3>2"},
	"id,a,b\n9,1,2\n":                       {"2 1>2"},
	"New York,1\n#go,'=A1\n#1,2\n":          {"1 New York>1", "2 #go>=A1"},
	"9,1\n1,2\n":                            {`1 9>1 input:1: unknown vertex "9"`, "2 1>2"},
	"x,u\nu,v\n":                            {`1 x>u input:1: unknown vertex "x"`, "2 u>v"},
	"1,2\n1\n\"2,3\n2,1\n#N/A,1\n": {"1 1>2", "2 1> input:2: the target is missing", "3 > input:3: a quote opens here and is not closed",
		"4 2>1", `5 >1 input:5: source "#N/A" is a spreadsheet's error; --raw-ids takes it for an id`},
	"version 1\n0\tmy map\t9\t9\t4\t5\t6\t7\t2.8\n0 m 9 9 4 5 0 0 1\n0 m\n": {"2 4:5>6:7", `3 4:5>0:0 input:3: unknown vertex "0:0"`,
		"4 > input:4: a scenario has 9 values in a row, not 2"},
	"from_lat;from_lon;to_lat;to_lon\n47,125;8,5;1;2\n":    {"2 (8.5 47.125 true)>(2 1 true)"},
	"source,target,x1,y1,x2,y2\nhome,work,1,2,300,400\n":   {"2 home(1 2 false)>work(300 400 false)"},
	"Trip,x1,y1,x2,y2\nearly,1,2,3,4\n":                    {"2 early(1 2 false)>early(3 4 false)"},
	"home,work,home_x,home_y,work_x,work_y\n1,3,5,6,7,8\n": {"2 1>3"},
	"dest_lon,dest_lat,lon,lat\n1,2,3,4\n":                 {"2 (3 4 true)>(1 2 true)"},
	"shop_x,shop_y,pickup_x,pickup_y\n1,2,3,4\n":           {"2 (3 4 false)>(1 2 false)"},
	"lon,lat,dest_lon,dest_lat\n1,2,3,4\n":                 {"2 (1 2 true)>(3 4 true)"},
	"7.5,43.5,7.6,43.6\n":                                  {`1 7.5>43.5 input:1: unknown vertex "7.5"; if the rows are points, call the columns from_lon, from_lat, to_lon and to_lat`},
	"source,target,x1,y1,x2,y2\n1,2,1,2,300,400\n":         {"2 1>2"},
	"source_lon,source_lat,target_lon,target_lat\n1,2,3\n": {"2 (0 0 false)>(0 0 false) input:2: the latitude is missing"},
}

func TestPairsAreReadRowByRow(t *testing.T) {
	g := town(t)
	for text, want := range pairLists {
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		fmt.Fprint(w, text)
		require.NoError(t, w.Close())
		for _, r := range []io.Reader{strings.NewReader(text), &packed} {
			var got []string
			for p, err := range Pairs(r, g, Options{}) {
				require.NoError(t, err, text)
				got = append(got, showPair(g, p))
			}
			assert.Equal(t, want, got, text)
		}
	}
}

// trickle hands over one piece for each read, and fails a read that comes before
// the test has fed it: on a pipe, that read would wait.
type trickle struct {
	t      *testing.T
	pieces []string
}

func (r *trickle) Read(p []byte) (int, error) {
	require.NotEmpty(r.t, r.pieces, "the reader waits for more than the row")
	n := copy(p, r.pieces[0])
	r.pieces = r.pieces[1:]
	return n, nil
}

func TestAPairIsYieldedAsSoonAsItsLineArrives(t *testing.T) {
	g := town(t)
	for _, c := range []struct{ above, row []string }{
		{nil, []string{"1 2\n"}}, {nil, []string{"1", ",", "2\r"}}, {nil, []string{"New York;u\r\n"}}, {nil, []string{"9,9\n"}},
		{[]string{"Trips\n", "\n", "from,to\n"}, []string{"u,v\n"}}, {[]string{"from,to\n"}, []string{"x,y\n"}},
		{[]string{"# trips\n", "von nach\n"}, []string{"1 2\n"}}, {[]string{"version 1\n"}, []string{"0 m 9 9 4 5 6 7 1\n"}},
	} {
		pipe := &trickle{t, c.above}
		next, stop := iter.Pull2(Pairs(pipe, g, Options{}))
		for i := range 3 {
			pipe.pieces = append(pipe.pieces, c.row...)
			p, err, ok := next()
			require.True(t, ok)
			require.NoError(t, err)
			assert.Equal(t, len(c.above)+i+1, p.Line)
		}
		stop()
	}
}

func TestABrokenStreamEndsThePairsWithAnError(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	fmt.Fprint(w, "1,2\n1,2")
	require.NoError(t, w.Flush())
	var got []string
	g := town(t)
	for p, err := range Pairs(&packed, g, Options{Name: "trips.gz"}) {
		got = append(got, fmt.Sprint(p.Line, err))
	}
	assert.Equal(t, []string{"1 <nil>", "0 trips.gz: the gzip data is cut off"}, got)
}

func TestAGoodPairAllocatesNothing(t *testing.T) {
	const runs = 50 // Under the race detector, sync.Pool drops items at random, so one run is noisy.
	g := town(t)
	allocations := func(rows int) float64 {
		text := strings.Repeat("1,\"New York\",7\n", rows)
		return testing.AllocsPerRun(runs, func() {
			for p, err := range Pairs(strings.NewReader(text), g, Options{}) {
				if err != nil || p.Err != nil {
					t.Fatal(err, p.Err)
				}
			}
		})
	}
	assert.Less(t, allocations(20000)-allocations(10000), 50.0)
}

func TestVertexListsHoldIDsOrPoints(t *testing.T) {
	g := town(t)
	for text, want := range map[string]string{
		"1\n2\n":                                                 "1 2",
		"New York\nsource\n#go\n":                                "New York source #go",
		"source\n1\n":                                            "source 1",
		"Depots\n\nVertex\nNew York\n":                           "New York",
		"demand,id\n9,1\n9,2\n":                                  "1 2",
		"\"\",\"x\"\n\"1\",3\n\"2\",1\n":                         "3 1",
		"\"x\"\n\"1\" 3\n\"2\" 1\n":                              "3 1",
		",stop\n0,3\n1,New York\n":                               "3 New York",
		",0\n0,3\n1,1\n":                                         "3 1",
		"id,vertex\n1,3\n2,1\n":                                  "3 1",
		"id,name,nearest_node\n1,a,3\n2,b,1\n":                   "3 1",
		"id,node_id,lon,lat\n1,3,8,47\n":                         "3",
		"id,name\n8,New York\n":                                  "New York",
		"id,demand\n9,1\n":                                       `input:2: unknown vertex "9"`,
		"WKT,name\n\"POINT (10.5 50.5)\",Home\n":                 "Home(10.5 50.5 false)",
		",degree\n3,2\n1,2\n":                                    "3 1",
		",pagerank\n1,0.2\n2,0.1\n":                              "1 2",
		"id,parent_node\n3,1\n2,1\n":                             "3 2",
		"\"\",\"x\"\n\"1\",9\n":                                  `input:2: unknown vertex "9"`,
		"1 north\n2 south\n":                                     "1 2",
		"from,to\n1,2\n":                                         "2",
		"name,lat,lon\nDepot A,47,8.5\n":                         "Depot A(8.5 47 true)",
		"Customer,lat,lon\nAda,47,8\n":                           "Ada(8 47 true)",
		"Boxes;Town;lat;lon;Shop\n3;Zug;47;8;A\n4;Zug;46;9;B\n":  "A(8 47 true) B(9 46 true)",
		"Town,lat,lon\nZug,47,8\nZug,46,9\n":                     "Zug(8 47 true) Zug(9 46 true)",
		"customer_id,Customer,lat,lon\n11,Al,47,8\n12,Bo,46,9\n": "Al(8 47 true) Bo(9 46 true)",
		"customer_id,Town,lat,lon\n11,Zug,47,8\n12,Zug,46,9\n":   "11(8 47 true) 12(9 46 true)",
		"Boxes,lat,lon\n3,47,8\n":                                "(8 47 true)",
		"7.4197,43.7311\n7.5,44\n":                               "(7.4197 43.7311 false) (7.5 44 false)",
		"Home;7,4197;43,7311\n":                                  "Home(7.4197 43.7311 false)",
		"7,4197;43,7311\n":                                       "(7.4197 43.7311 false)",
		"1,7.5,43.5\n":                                           "1",
		"8,9\n":                                                  `input:1: unknown vertex "8"`,
		"Kunde;Breite;Länge\nA;43,73;7,41\n":                     `input:1: unknown vertex "Kunde"; if this line is a header, call the column id, or those of a point lon and lat`,
		"Shop,At\nA,\"43.73, 7.41\"\n":                           `input:1: unknown vertex "Shop"; if the rows are points, give them two columns called lon and lat, or x and y`,
		"x y\n1 2\n":                                             "(1 2 false)",
		"1\n9\n":                                                 `input:2: unknown vertex "9"`,
		"New Yrok\n1\n":                                          `input:1: unknown vertex "New Yrok"; if this line is a header, call the column id, or those of a point lon and lat`,
		"1,2,3\n":                                                "input: the list is one row of several vertices; put each on a line of its own",
	} {
		entries, err := Vertices(strings.NewReader(text), g, Options{Prefer: "target"})
		var got []string
		for _, e := range entries {
			got = append(got, show(g, e.Endpoint))
		}
		if err != nil {
			got = []string{err.Error()}
		}
		assert.Equal(t, want, strings.Join(got, " "), text)
	}
}

func TestChangesApplyOrNameTheirLine(t *testing.T) {
	const noEnds = "input:1: a row needs its edge's ends, in columns called source and target; an edge column only picks among parallel edges, unless the graph is read with --edge-id-column"
	g := town(t)
	for _, c := range []struct {
		read       func(io.Reader, *graph.Graph, Options) (Changes, error)
		text, want string
	}{
		{Closures, "1,2\n", "7 8"},
		{Closures, "1 2 2\n", "5 7 8"},
		{Closures, "Edge;To;From\n1;2;1\n;3;2\n", "6 8"},
		{Closures, "New York\n", "5 6 7"},
		{Closures, "3\n1 2\n", ""},
		{Closures, "vertex\n2\n", "8"},
		{Closures, "source,target,vertex\n,,1\n2,3,\n", "8"},
		{Closures, "1,2\n\n2,1\n", `input:3: no such edge: none runs from "2" to "1"`},
		{Closures, "1,2,x\n", `input:1: edge "x" is not an edge id, which is a position in the graph's file, from 1`},
		{Closures, "lon,lat\n7.5,43.5\n", `input:2: unknown vertex "7.5"; this list takes vertex ids; to close the edge nearest to a point, give --close-at LON,LAT`},
		{Closures, "id,node\n1,3\n", "5 6"},
		{Closures, "\"\",\"x\"\n\"1\",3\n", "5 6"},
		{Closures, ",degree\n3,2\n", "5 6"},
		{Closures, "nearest_node,hours\n3,2\n", "5 6"},
		{Closures, "edge\n2\n", noEnds},
		{Weights, "id,weight\n2,3\n", noEnds},
		{Weights, "edge,weight\n2,3\n", noEnds},
		{Weights, "source,target,weight,new_weight\n2,3,7,1\n", "5 6 1 8"},
		{Weights, "source,target,cost,reverse_cost\n2,3,1,-1\n2,1,-1,9\n3,New York,-1,-1\n", "9 9 1"},
		{Weights, "source,target,cost,reverse_cost\n2,3,1,4\n", `input:2: no such edge: none runs from "3" to "2"`},
		{Weights, "1,2,inf,1\n2,1,inf\n", "6 7 8"},
		{Weights, "source,target,cost,reverse_co\n2,1,-1,9\n", "9 9 7 8"},
		{Weights, "1,2,9\n", "9 9 7 8"},
		{Weights, "1;2;0,5;2\n", "0.5 5 7 8"},
		{Weights, "source,target,edge,minutes\n1,2,1,9\n", "6 9 7 8"},
		{Weights, "1,2\n", "input:1: the weight is missing"},
		{Weights, "1,2,-1\n", `input:1: weight "-1" is negative; shortest paths need finite weights ≥ 0`},
		{Weights, "source,target,weight\n1,2,3,2\n", "input:2: the row has 4 cells but the table has 3 columns; quote a cell that holds a comma"},
	} {
		changes, err := c.read(strings.NewReader(c.text), g, Options{})
		var next *graph.Graph
		if err == nil {
			next, err = changes.apply(g)
		}
		if err != nil {
			assert.EqualError(t, err, c.want)
			continue
		}
		var weights []string
		for v := range next.Vertices() {
			for arc := range next.Arcs(v) {
				weights = append(weights, fmt.Sprint(arc.Weight))
			}
		}
		assert.Equal(t, c.want, strings.Join(weights, " "), c.text)
	}
}

func TestAGuessedColumnComesWithAWarning(t *testing.T) {
	g, err := loader.Read(t.Context(), strings.NewReader("from,to,cost,time\n1,2,100,3\n2,3,100,4\n"), loader.WithWeight("time"))
	require.NoError(t, err)
	vertices := func(r io.Reader, o Options) error { _, err := Vertices(r, g, o); return err }
	closures := func(r io.Reader, o Options) error { _, err := Closures(r, g, o); return err }
	weights := func(r io.Reader, o Options) error { _, err := Weights(r, g, o); return err }
	for _, c := range []struct {
		read       func(io.Reader, Options) error
		text, want string
	}{
		{vertices, "rank,junction\n1,3\n2,1\n", `read from "rank", but "junction" could hold them too`},
		{vertices, "id,junction\n1,3\n2,1\n", `read from "id", but "junction"`},
		{vertices, "id,demand\n3,1\n1,1\n", ""},
		{vertices, ",degree\n3,2\n1,2\n", `read from column 1, but "degree"`},
		{vertices, ",stop\n1,3\n2,1\n", `read from "stop", but column 1`},
		{vertices, ",stop\n1,8\n2,9\n", `read from column 1, but "stop"`},
		{vertices, "\"\",\"x\"\n\"1\",3\n", ""},
		{weights, "from,to,time,weight\n1,2,3,50\n", `"time" holds the weights that the edges have already`},
		{vertices, "rank,vertex\n1,3\n2,1\n", ""},
		{closures, "from to\n1 2 3\n2 1 2\n", "row.names=FALSE"},
		{closures, "u,v,from,to\n2,1,1,2\n", `read from "from", "to", not from "u", "v"`},
		{weights, "from,to,factor\n1,2,1.5\n", `"factor" is taken for the new weights`},
		{weights, "from,to,length\n1,2,150\n", `but the graph's are "time"`},
		{weights, "from,to,weight\n1,2,9\n", ""},
		{weights, "from,to,cost,time\n1,2,100,9\n", ""},
	} {
		said := ""
		require.NoError(t, c.read(strings.NewReader(c.text), Options{Warn: func(message string) { said += message }}), c.text)
		assert.Contains(t, said, c.want, c.text)
		assert.Equal(t, c.want == "", said == "", "%s: %s", c.text, said)
	}
}

func TestNewWeightsComeFromTheColumnWithTheGraphsUnit(t *testing.T) {
	const header = "from,to,Length (m),Length (km)\n"
	g, err := loader.Read(t.Context(), strings.NewReader(header+"1,2,1000,1\n"), loader.WithWeight("Length (km)"))
	require.NoError(t, err)
	changes, err := Weights(strings.NewReader(header+"1,2,5000,5\n"), g, Options{})
	require.NoError(t, err)
	next, err := changes.apply(g)
	require.NoError(t, err)
	assert.Equal(t, 5.0, next.Info().MaxWeight)
}

func FuzzLists(f *testing.F) {
	for text := range pairLists {
		f.Add(text)
	}
	f.Add("<NUMBER OF ZONES> 3\nOrigin 1\n2 : 5;\n")
	f.Add("way,street,speed\n7,,30\n")
	f.Add("from,to,cost,reverse_cost,x1,y1,x2,y2\n1,9,2,-1,0,0,1,1\n")
	f.Add("p aux sp p2p 1\nq 1 3\n")
	f.Add("name,at\nA,POINT (1 2)\n")
	g := town(f)
	f.Fuzz(func(t *testing.T, text string) {
		_, vertices := Vertices(strings.NewReader(text), g, Options{})
		_, closures := Closures(strings.NewReader(text), g, Options{})
		_, weights := Weights(strings.NewReader(text), g, Options{})
		_, additions := NewEdges(strings.NewReader(text), g, Options{})
		_, speeds := Speeds(strings.NewReader(text), g, Options{})
		faults := []error{vertices, closures, weights, additions, speeds}
		line := 0
		for p, err := range Pairs(strings.NewReader(text), g, Options{}) {
			if faults = append(faults, err, p.Err); err == nil {
				require.GreaterOrEqual(t, p.Line, line)
				require.True(t, p.Err != nil || p.Source.IsPoint || g.ID(p.Source.Vertex) != "")
				line = p.Line
			}
		}
		for _, err := range faults {
			_, placed := errors.AsType[*loader.ParseError](err)
			require.True(t, err == nil || placed, err)
		}
	})
}

// apply returns a version of g with the changes made. The error names the line
// of a change that cannot be made.
func (c Changes) apply(g *graph.Graph) (*graph.Graph, error) {
	next, err := g.Apply(c.Changes...)
	if failed, ok := errors.AsType[*graph.ChangeError](err); ok {
		return nil, &loader.ParseError{File: c.File, Line: c.Lines[failed.Index], Err: failed.Err}
	}
	return next, err
}
