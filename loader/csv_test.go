package loader

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

const sheetArcs = "007>7 2250.25, Zürich>007 1.5"

// sheets holds one graph, saved in many ways.
var sheets = map[string]string{
	"commas":            "source,target,weight\nZürich,007,1.5\n007,7,2250.25\n",
	"no header":         "Zürich,007,1.5\n007,7,2250.25",
	"decimal commas":    "From;To;Cost\nZürich;007;1,5\n007;7;2.250,25\n",
	"quoted commas":     "\"u\",\"v\",\"length\"\n\"Zürich\",\"007\",\"1,5\"\n\"007\",\"7\",\"2250,25\"\n",
	"thousands":         "src,dst,distance\nZürich,007,1.5\n007,7,\"2,250.25\"\n",
	"tabs":              "SOURCE\tTARGET\tWEIGHT\nZürich\t007\t1,5\n007\t7\t2\u00a0250,25\n",
	"bars":              "Zürich|007|1.5\n007|7|2250.25\n",
	"aligned":           "  from    to   weight\n  Zürich  007  1.5 # ferry\n  007\t  7    2250.25  \n",
	"spaces and commas": "Zürich 007 1,5\n007 7 2250,25\n",
	"padding":           "source , target , weight\nZürich , 007 , 1.5\n 007, \"7\" ,2250.25\n",
	"title":             "Roads from A to B\nExported 2024, by hand\n\nsource,target,weight\nZürich,007,1.5\n\n,,\n007,7,2250.25\n",
	"padded title":      "Roads;;\n;;\nsource;target;weight\nZürich;007;1,5\n007;7;2250,25\n",
	"order and extras":  "Length (km),name,To Node,From Node\n1.5,\"a \"\"b\"\",\nc\",007,Zürich\n2250.25,,7,007\n",
	"typed":             "~id,~from,~to,~label,dist:double\n1,Zürich,007,road,1.5\n2,007,7,road,2250.25\n",
	"index column":      ",from_stop,to_stop,travel_time\n0,Zürich,007,1.5\n1,007,7,2250.25\n",
	"row names":         "\"from\" \"to\" \"weight\"\n\"1\" \"Zürich\" \"007\" 1.5\n\"2\" \"007\" \"7\" 2250.25\n",
	"comment header":    "# roads\n# weight to from\n1.5 007 Zürich\n% more\n2250.25 7 007\n",
	"hash header":       "#source,target,weight\nZürich,007,1.5\n# a,b,c\n#1,2,3\n007,7,2250.25\n",
	"hint":              "sep=:\nZürich:007:1.5\n007:7:2250.25\n",
	"empty columns":     ",Zürich,007,1.5,,\n,007,7,2250.25,,\n",
	"joined files":      "source,target,weight\nZürich,007,1.5\n\ufeffsource,target,weight\n007,7,2250.25\n",
	"broken header":     "source,target,\"length\n(km)\"\nZürich,007,1.5\n007,7,2250.25\n",
	"weight beats cost": "source,target,cost,weight\nZürich,007,9,1.5\n007,7,9,2250.25\n",
	"exponents":         "source,target,weight\r\nZürich,007,+1.5\r\n007,7,2.25025E+03\r\n",
}

func TestATableReadsAlikeHoweverItIsSaved(t *testing.T) {
	for name, text := range sheets {
		t.Run(name, func(t *testing.T) {
			for _, e := range []encoding.Encoding{
				encoding.Nop, unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
				unicode.UTF16(unicode.BigEndian, unicode.UseBOM), charmap.Windows1252,
			} {
				saved, err := e.NewEncoder().String(text)
				if err != nil {
					require.Equal(t, charmap.Windows1252, e)
					continue
				}
				var warnings []string
				assert.Equal(t, sheetArcs, outline(mustFromBytes(t, saved, warningsInto(&warnings))), e)
				assert.Empty(t, warnings)
			}
		})
	}
}

func TestColumnsAndIDsKeepTheirMeaning(t *testing.T) {
	for text, want := range map[string]string{
		"Source,Target,Type\na,b,Undirected\n":                          "a>b 1, b>a 1",
		"Source,Target,Type,Weight\na,b,Undirected,2\nb,c,Directed,3\n": "a>b 2, b>a 2, b>c 3",
		"New York,b,{'weight': 1.5, 'lanes': 2}\nb, c, {'weight': 2}\n": "New York>b 1.5, b>c 2",
		"source,target,type\na,b,ferry\n":                               "a>b 1",
		"id,source,target,cost,reverse_cost\n1,a,b,2,-1\n2,b,c,3,4\n":   "a>b 2, b>c 3, c>b 4",
		"id,source,target,cost,reverse_cost\n1,a,b,-1,5\n2,c,d,-1,-1\n": "b>a 5, c, d",
		"source,target\nsource,a\na,target\n":                           "a>target 1, source>a 1",
		"the,of\nfrom,to\nof,from\n":                                    "from>to 1, of>from 1, the>of 1",
		"u,v,3\nv,w,4\n":                                                "u>v 3, v>w 4",
		"1,2,1.5,High Street\n":                                         "1>2 1.5",
		"v1,v2\nv2,v3\n":                                                "v1>v2 1, v2>v3 1",
		"New York,Los Angeles\nLos Angeles,San Jose\n":                  "Los Angeles>San Jose 1, New York>Los Angeles 1",
		"Route 66,5\nRoute 9,5\n5,Exit 1\n":                             "5>Exit 1 1, Route 66>5 1, Route 9>5 1",
		"Paris, TX;Rome, GA;2\n":                                        "Paris, TX>Rome, GA 2",
		"from,to\n#go,#rust\n%x,#go\n":                                  "#go>#rust 1, %x>#go 1",
		"from,to\n'=1+1,-5\n'a,\"Big\" Apple\n":                         `'a>"Big" Apple 1, =1+1>-5 1`,
		"1\t2 3\n2 3\t\t4\n":                                            "1>2 3, 2>3 4",
		"9223372036854775808,18446744073709551616\n":                    "9223372036854775808>18446744073709551616 1",
		"from;to;weight\na;b;1.234\nb;c;2,5\n":                          "a>b 1234, b>c 2.5",
		"from,to,weight\na,b,1.234\n":                                   "a>b 1.234",
		"from,to,weight\na,b,\"1,234\"\nb,c,\"1,000,000\"\n":            "a>b 1234, b>c 1e+06",
		"start_time,end_time,start_node,end_node,length\n1,2,a,b,3\n":   "a>b 3",
		"1 2 1.500\n2 3 20.000\n3 4 0\n":                                "1>2 1.5, 2>3 20, 3>4 0",
		"1 2 1.500\n2 3 20\n3 4 0.250\n":                                "1>2 1.5, 2>3 20, 3>4 0.25",
		"from,to,district,length\na,b,7,3\n":                            "a>b 3",
		"source,target,weight\n1,2,3\n" + strings.Repeat("\n", 1000):    "1>2 3",
	} {
		g, err := fromBytes(text)
		if assert.NoError(t, err, text) {
			assert.Equal(t, want, outline(g), text)
		}
	}
}

func TestAnAmbiguousTableNamesTheFlagThatSettlesIt(t *testing.T) {
	for _, c := range []struct {
		text   string
		line   int
		flag   string
		option Option
		want   string
	}{
		{"a;b;1,234\n", 1, "WithDecimal", WithDecimal(','), "a>b 1.234"},
		{"a;b;1,234\n", 1, "WithDecimal", WithDecimal('.'), "a>b 1234"},
		{"a;b;7\nb;c;1.234\n", 2, "WithDecimal", WithDecimal(','), "a>b 7, b>c 1234"},
		{"a\tb\t20\nb\tc\t1.500\n", 2, "WithDecimal", WithDecimal(','), "a>b 20, b>c 1500"},
		{"a,b,1.234\nb,c,4.000\nc,d,7\n", 1, "WithDecimal", WithDecimal('.'), "a>b 1.234, b>c 4, c>d 7"},
		{",a,b\na,0,1\nb,1,0\n", 1, "adjacency matrix", WithEndpoints("a", "b"), "0>1 1, 1>0 1"},
		{"0,5,2\n5,0,1\n2,1,0\n", 0, "adjacency matrix", WithEndpoints("1", "2"), "0>5 2, 2>1 0, 5>0 1"},
		{"A,B,C\n0,5,2\n5,0,1\n2,1,0.0\n", 1, "adjacency matrix", WithEndpoints("A", "B"), "0>5 2, 2>1 0, 5>0 1"},
		{"1: 2 3\n2: 3 4\n", 1, "neighbours", WithEndpoints("1", "2"), "1:>2 3, 2:>3 4"},
		{"from,to,length,time\na,b,1,2\n", 1, "WithWeight", WithWeight("TIME"), "a>b 2"},
		{"from,to,lanes,year\na,b,1,2\n", 1, "WithWeight", WithWeight("none"), "a>b 1"},
		{"1 2 3 4\n5 6 7 8\n", 1, "WithWeight", WithWeight("4"), "1>2 4, 5>6 8"},
		{"u,v\nv,w\n", 1, "WithHeader(true)", WithHeader(false), "u>v 1, v>w 1"},
		{"u,v\nv,w\n", 1, "WithHeader(true)", WithHeader(true), "v>w 1"},
		{"a,b,oops\nb,c,1\n", 1, "WithHeader(true)", WithHeader(true), "b>c 1"},
		{"road,von,nach,art\nA1,1,2,x\n", 1, "WithEndpoints", WithEndpoints("von", "3"), "1>2 1"},
		{"from,to,weight\na,b,\nb,c,NA\nc,d,1\n", 2, "WithSkipUnweighted", WithSkipUnweighted(), "c>d 1"},
		{"a:b:2\n", 1, "WithDelimiter", WithDelimiter(':'), "a>b 2"},
		{"from,to\n#N/A,'=x\n", 2, "WithRawIDs", WithRawIDs(), "#N/A>'=x 1"},
	} {
		t.Run(c.text, func(t *testing.T) {
			_, err := fromBytes(c.text)
			requireFault(t, err, c.line, c.flag)
			assert.Equal(t, c.want, outline(mustFromBytes(t, c.text, c.option)))
		})
	}
}

func TestABadRowIsRefusedByLine(t *testing.T) {
	const header = "from,to,weight\n"
	for _, c := range []struct {
		text  string
		line  int
		cause string
	}{
		{header + "a,b,1,5\n", 2, "4 cells"},
		{header + "a,b,1\n,b,1\n", 3, "source is missing"},
		{header + "a,b,12 km\n", 2, "not a number"},
		{header + "a,b,1.2.3\n", 2, "not a number"},
		{header + "a,b,−2\n", 2, "negative"},
		{header + "\"a\nb\",c,1\na,b,1e999\n", 4, "infinite"},
		{header + "a,b,1\n\"b,c,2\nc,d,3\n", 3, "not closed"},
		{header + strings.Repeat("x", 5000) + ",b,1\n", 2, "limit of 4096"},
		{header + strings.Repeat(",", 1<<17) + "\n", 2, "limit of 65536"},
		{"a;b;1.5\nb;c;2,5\n", 2, "decimal mark"},
		{strings.Repeat("a\tb\t1.234\n", 300) + "a\tb\t2,5\n", 1, "WithDecimal"},
		{"1 2\n2 3\n3 4 5\n", 3, "3 cells"},
		{"from to weight\n1 a b 5\n2 b c 6\n", 2, "row.names=FALSE"},
		{"1 2 3\n2 3\n", 2, "weight is missing"},
		{"1,2,abc\n2,3,4\n", 1, "not a number"},
		{"a,b,1\nsource,target,weight\nx,y,2\n", 2, `"weight" is not a number`},
		{"7\n8\n9\n", 1, "a source and a target"},
		{"from,to,to\na,b,c\n", 1, "two columns"},
	} {
		t.Run(c.cause, func(t *testing.T) {
			_, err := fromBytes(c.text)
			requireFault(t, err, c.line, c.cause)
		})
	}
	_, err := fromBytes("# 1\n2 5\n3 9\n", WithName("igraph.lgl"))
	requireFault(t, err, 0, "an LGL file")
	_, err = fromBytes(header+"a,b,1\n", WithWeight("time"))
	requireFault(t, err, 1, `the columns are "from", "to", "weight"`)
}

func TestAGuessComesWithAWarning(t *testing.T) {
	for text, want := range map[string]string{
		"person,friend\nann,bob\nbob,cy\ncy,ann\n":            "WithHeader(true)",
		"4 3\n1 2\n2 3\n3 4\n":                                `WithFormat("algs4")`,
		"a,b\n\nfrom,to\nc,d\n":                               "from line 1, as a title",
		"from,to\n1,2\n2,1.2E+11\n":                           `id "1.2E+11" on line 3`,
		"id,from,to\n1,1,2\n2,2,3\nTotal,3,5\n\n":             "line 4 is read as an edge, but looks like a row of totals",
		"from,to\na,Z\u00fcrich\nZu\u0308rich,b\n":            "is two vertices",
		"from,to,weight,oneway\na,b,1,no\n":                   `"oneway" is not applied`,
		"from,to,Entfernung\na,b,3 km\nb,c,4 km\n":            `every edge weighs 1, because the cells of "Entfernung"`,
		"0,1,2\n5,6,1.5\n6,7,2.0\n":                           "could number the columns",
		"from,to,travel\na,b,00:05:00\nb,c,0 days 01:10:00\n": `every edge weighs 1, because the cells of "travel"`,
		"from,to,cost,rev_cost\na,b,5,7\n":                    `"rev_cost" is not applied`,
		"u,v,key,from,to,length\n1,2,0,2,1,5\n":               `not from "u" to "v"`,
		"\"V1\" \"V2\"\n\"1\" 2 3\n\"2\" 3 4\n":               `from "V1" to "V2"`,
		"from,to,data\na,b,{'weight': 7}\n":                   `every edge weighs 1, because the cells of "data"`,
		`<graphml><key id="d" for="edge" attr.name="travel_time" attr.type="string"/><graph><edge source="a" target="b"/></graph></graphml>`: "each edge weighs 1",
		"von,nach\n1,2\n":              `from "von" to "nach"`,
		"source,target,value\na,b,3\n": `"value" is taken`,
		"My roads\n\n1,2,3\n2,3,4\n":   "as a title",
		"from,to\n1,2.0\n2,3.5\n":      `id "3.5" on line 3`,
		"a b {'weight': 2}\nb c {}\n":  "1 edge without",
	} {
		var warnings []string
		g := mustFromBytes(t, text, warningsInto(&warnings))
		if assert.Len(t, warnings, 1, text) {
			assert.Contains(t, warnings[0], want)
			assert.Contains(t, strings.Join(g.Info().Notes, "\n"), want)
		}
	}
}

func TestAnEdgeKeepsTheNumberOfItsRow(t *testing.T) {
	g := mustFromBytes(t, "from,to,time,km,type\na,b,,9,\nb,c,2,20,undirected\n\nc,d,3,30,directed\n",
		WithWeight("time"), WithLength("km"), WithSkipUnweighted())
	var got []string
	for v := range g.Vertices() {
		for arc := range g.Arcs(v) {
			got = append(got, fmt.Sprint(g.ID(v), g.ID(arc.Head), arc.Edge, layout.Of(g).Lengths.At(arc.Edge-1)))
		}
	}
	assert.Equal(t, []string{"bc2 20", "cb2 20", "cd3 30"}, got)
	assert.Equal(t, 2, g.NumEdges())
}

func FuzzCSV(f *testing.F) {
	seeds := [][]byte{[]byte("id,source,target,cost,reverse_cost\n1,a,b,2,-1\n"), []byte("Source,Target,Type\na,b,Undirected\nb,c,\n")}
	for _, text := range sheets {
		seeds = append(seeds, []byte(text))
	}
	fuzzSound(f, []Option{WithFormat("csv"), WithSkipUnweighted()}, seeds...)
}
