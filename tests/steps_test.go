package tests

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/loader"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// sketch makes a map from lines such as "0,0 100,0 | highway=primary name=High_Street".
// Each point is metres east and north of one on the equator, and becomes a node. It
// returns the node of each point too.
func sketch(t *testing.T, ways string, options ...loader.Option) (*graph.Graph, func(point string) graph.Vertex) {
	const metresPerDegree = 111_195.0
	var xml strings.Builder
	nodes := make(map[string]int)
	for i, way := range strings.Split(strings.TrimSpace(ways), "\n") {
		points, tags, _ := strings.Cut(way, "|")
		element := fmt.Sprintf(`<way id="%d">`, i+1)
		for _, point := range strings.Fields(points) {
			if nodes[point] == 0 {
				nodes[point] = len(nodes) + 1
				var east, north float64
				_, err := fmt.Sscanf(point, "%f,%f", &east, &north)
				require.NoError(t, err)
				fmt.Fprintf(&xml, `<node id="%d" lon="%.8f" lat="%.8f"/>`, nodes[point], east/metresPerDegree, north/metresPerDegree)
			}
			element += fmt.Sprintf(`<nd ref="%d"/>`, nodes[point])
		}
		for _, tag := range strings.Fields(tags) {
			key, value, _ := strings.Cut(tag, "=")
			if key == "name" || key == "ref" {
				value = strings.ReplaceAll(value, "_", " ")
			}
			element += fmt.Sprintf(`<tag k=%q v=%q/>`, key, value)
		}
		xml.WriteString(element + "</way>")
	}
	g, err := loader.Read(t.Context(), strings.NewReader("<osm>"+xml.String()+"</osm>"), options...)
	require.NoError(t, err)
	return g, func(point string) graph.Vertex {
		v, err := g.Vertex(fmt.Sprint(nodes[point]))
		require.NoError(t, err, point)
		return v
	}
}

func stepsBetween(t *testing.T, g *graph.Graph, source, target graph.Vertex) (pipeline.Result, []pipeline.Step) {
	engine, err := pipeline.New(g)
	require.NoError(t, err)
	defer closeEngine(t, engine)
	r, err := engine.Route(t.Context(), source, target, pipeline.WithPaths())
	require.NoError(t, err)
	steps, err := pipeline.Steps(g, r)
	require.NoError(t, err)
	return r, steps
}

func TestDirectionsSayOnlyWhatADriverNeeds(t *testing.T) {
	const crossroads = `
		0,0 500,0 1000,0 | highway=residential name=High_Street
		500,-300 500,0 500,300 | highway=residential name=Mill_Lane
		300,300 500,300 700,300 | highway=residential name=Top_Road`
	const roundabout = `
		0,-300 0,-20 | highway=primary name=South_Gate
		0,-20 14,-14 20,0 14,14 0,20 -14,14 -20,0 -14,-14 0,-20 | highway=primary junction=roundabout
		20,0 300,0 | highway=primary name=Sea_Road
		0,300 0,20 | highway=primary oneway=yes
		-20,0 -300,0 | highway=primary name=Hill_Road`
	const motorway = `
		0,0 1000,0 3000,0 4000,0 | highway=motorway ref=A_1
		500,-300 700,-50 1000,0 | highway=motorway_link oneway=yes
		500,-600 500,-300 400,-100 | highway=primary name=Feeder
		3000,0 3300,-50 3500,-100 | highway=motorway_link oneway=yes destination=York;Hull
		3500,-100 3800,-130 | highway=motorway_link oneway=yes
		3500,-100 3750,-230 | highway=motorway_link oneway=yes
		3750,-230 3750,-600 | highway=primary name=York_Road
		3750,-230 3900,-200 | highway=primary name=Hull_Road`
	for _, c := range []struct{ name, ways, from, to, want string }{
		{"straight over a crossroads", crossroads, "0,0", "1000,0", "Head east on High Street"},
		{"a turn, and the end of a road", crossroads, "0,0", "700,300",
			"Head east on High Street. Turn left onto Mill Lane. At the end of the road, turn right onto Top Road"},
		{"bends, past a yard", `
			0,0 300,0 300,300 0,310 | highway=residential name=Hairpin
			300,0 400,0 | highway=service`, "0,0", "0,310", "Head east on Hairpin"},
		{"a street that turns at a junction", `
			0,0 300,0 300,300 | highway=residential name=Elbow
			300,0 600,0 | highway=residential name=Other`, "0,0", "300,300", "Head east on Elbow. Turn left to stay on Elbow"},
		{"a short bridge with its own name, then a new name", `
			0,0 500,0 | highway=primary name=High_Street
			500,0 550,0 | highway=primary name=Old_Bridge
			550,0 900,0 | highway=primary name=High_Street
			900,0 2000,0 | highway=primary name=London_Road ref=A_2`, "0,0", "2000,0",
			"Head east on High Street. Continue onto London Road (A 2)"},
		{"a staggered crossing", `
			0,0 300,0 | highway=residential name=Long_Lane
			300,-200 300,0 300,10 300,200 | highway=residential name=Cross_Street
			300,10 600,10 | highway=residential name=Long_Lane`, "0,0", "600,10", "Head east on Long Lane"},
		{"round the middle of a dual carriageway", `
			0,0 300,0 600,0 | highway=primary oneway=yes name=Parkway
			600,25 300,25 0,25 | highway=primary oneway=yes name=Parkway
			300,0 300,25 300,200 | highway=residential name=Cross_Street`, "0,0", "0,25",
			"Head east on Parkway. Make a U-turn to stay on Parkway"},
		{"a way in is not an exit", roundabout, "0,-300", "-300,0", "Head north on South Gate. At the roundabout, take the 2nd exit onto Hill Road"},
		{"from a roundabout", roundabout, "14,14", "-300,0", "Head northwest. Leave the roundabout onto Hill Road"},
		{"to a roundabout", roundabout, "0,-300", "14,14", "Head north on South Gate. Enter the roundabout"},
		{"past an exit", motorway, "0,0", "4000,0", "Head east on A 1"},
		{"on and off a motorway", motorway, "500,-600", "3750,-600",
			"Head north on Feeder. Take the ramp on the right toward A 1. Merge onto A 1. Take the exit on the right toward York, Hull. " +
				"Keep right toward York Road. Turn right onto York Road"},
		{"a ferry", `
			0,0 300,0 | highway=primary name=Quay
			300,0 3000,0 | route=ferry name=Island_Line
			3000,0 3300,0 | highway=primary name=Shore`, "0,0", "3300,0",
			"Head east on Quay. Take the ferry called Island Line. Disembark and continue on Shore"},
	} {
		t.Run(c.name, func(t *testing.T) {
			g, at := sketch(t, c.ways)
			_, steps := stepsBetween(t, g, at(c.from), at(c.to))
			var said []string
			for _, step := range steps {
				said = append(said, step.Instruction)
			}
			assert.Equal(t, c.want+". Arrive", strings.Join(said, ". "))
		})
	}
}

func TestStepsCoverTheirRouteAndAddUpToIt(t *testing.T) {
	var town strings.Builder
	const blocks = 5
	for street := range blocks {
		var across, along string
		for corner := range blocks {
			across += fmt.Sprintf("%d,%d ", 100*corner, 100*street)
			along += fmt.Sprintf("%d,%d ", 100*street, 100*corner)
		}
		fmt.Fprintf(&town, "%s| highway=residential name=Street_%d maxspeed=%d\n", across, street, 20+7*street)
		fmt.Fprintf(&town, "%s| highway=residential name=Avenue_%d oneway=%s\n", along, street, []string{"yes", "-1", "no"}[street%3])
	}
	g, at := sketch(t, town.String(), loader.WithProfile("drive"))
	for target := range g.Vertices() {
		r, steps := stepsBetween(t, g, at("100,100"), target)
		var seconds, metres float64
		end := 0
		for _, step := range steps {
			assert.Equal(t, end, step.Start)
			end = step.End
			seconds += step.Distance
			metres += step.Length
		}
		assert.Equal(t, len(r.Edges), end)
		assert.InDelta(t, r.Distance, seconds, 1e-6)
		assert.InDelta(t, r.Length, metres, 1e-6)
	}
}

func TestTheStepsOfALegPayForTheTurnAtItsStop(t *testing.T) {
	turns := filepath.Join(t.TempDir(), "turns.csv")
	require.NoError(t, os.WriteFile(turns, []byte("from,via,to,cost\n1,2,3,50\n"), 0o600))
	g, at := sketch(t, "0,0 100,0 | highway=primary\n100,0 100,100 | highway=primary", loader.WithTurns(turns))
	engine, err := pipeline.New(g, pipeline.WithPaths())
	require.NoError(t, err)
	defer closeEngine(t, engine)
	trip, err := engine.Trip(t.Context(), [][]graph.Vertex{{at("0,0")}, {at("100,0")}, {at("100,100")}})
	require.NoError(t, err)
	alone, _ := stepsBetween(t, g, at("100,0"), at("100,100"))
	assert.InDelta(t, alone.Distance+50, trip.Legs[1].Distance, 1e-9)
	steps, err := pipeline.Steps(g, trip.Legs[1])
	require.NoError(t, err)
	require.Len(t, steps, 2)
	assert.InDelta(t, trip.Legs[1].Distance, steps[0].Distance+steps[1].Distance, 1e-9)
}

func TestStepsNeedAPathOfTheirGraph(t *testing.T) {
	g, at := sketch(t, "0,0 100,0 200,0 | highway=residential")
	r, _ := stepsBetween(t, g, at("0,0"), at("200,0"))
	other, _ := sketch(t, "0,0 100,0 200,0 | highway=residential")
	_, err := pipeline.Steps(other, r)
	assert.ErrorIs(t, err, pipeline.ErrBadOption)
	_, err = pipeline.Steps(g, pipeline.Result{Source: r.Source, Target: r.Target, Status: pipeline.OK})
	assert.ErrorIs(t, err, pipeline.ErrBadOption)
	steps, err := pipeline.Steps(g, pipeline.Result{Status: pipeline.Unreachable, Distance: math.Inf(1)})
	assert.NoError(t, err)
	assert.Empty(t, steps)
}
