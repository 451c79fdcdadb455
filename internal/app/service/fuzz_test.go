package service

import (
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/io/lists"
	"github.com/ppsp-pipe/ppsp/loader"
)

func twoStreets(f *testing.F) *graph.Graph {
	g, err := loader.Read(f.Context(), strings.NewReader(`<osm>
<node id="1" lon="7.400" lat="43.7"/><node id="2" lon="7.401" lat="43.7"/><node id="3" lon="7.401" lat="43.701"/>
<way id="7"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/><tag k="name" v="Quay"/></way>
<way id="8"><nd ref="2"/><nd ref="3"/><tag k="highway" v="residential"/><tag k="oneway" v="yes"/></way>
</osm>`))
	require.NoError(f, err)
	return g
}

func FuzzAnArgumentIsAPlaceOrAnError(f *testing.F) {
	for _, written := range []string{"1", "@7.4005,43.7", "1|@7.4, 43.7|3", "7.4,43.7", "@1e400,0"} {
		f.Add(written)
	}
	g := twoStreets(f)
	f.Fuzz(func(t *testing.T, written string) {
		stop, err := NewQuery(g).Stop(written)
		require.NotEqual(t, err == nil, len(stop) == 0)
		for _, place := range stop {
			require.NotEmpty(t, g.ID(place.Vertex))
		}
	})
}

// On a map, lists also name ways, streets and points, and the points are snapped.
func FuzzAListOnAMapIsUsedOrItsFaultIsPlaced(f *testing.F) {
	for _, text := range []string{
		"way,street,speed\n7,,30\n,Quay,0\n", "1,2,25\n2,3,0\n", "source,target,weight,edge\n1,2,4,1\n",
		"lon1,lat1,lon2,lat2,weight\n7.4,43.7,7.401,43.701,5\n", "name,lon,lat\nA,7.4005,43.7\n",
		"order,from_lon,from_lat,to_lon,to_lat,trips\nA,7.4,43.7,7.401,43.7005,2.5\n",
	} {
		f.Add(text)
	}
	g := twoStreets(f)
	f.Fuzz(func(t *testing.T, text string) {
		ctx, plain := t.Context(), lists.Options{}
		_, speeds := NewQuery(g).SpeedList(ctx, strings.NewReader(text), plain)
		_, places := NewQuery(g).List(strings.NewReader(text), plain)
		faults := []error{
			speeds, places,
			NewQuery(g).AddList(ctx, strings.NewReader(text), plain),
			NewQuery(g).CloseList(ctx, strings.NewReader(text), plain),
			NewQuery(g).RestoreList(ctx, strings.NewReader(text), plain),
			NewQuery(g).ReweightList(ctx, strings.NewReader(text), plain),
		}
		for pair, err := range lists.Pairs(strings.NewReader(text), g, lists.Options{Keep: []string{"order"}, Demand: "trips"}) {
			faults = append(faults, err, pair.Err)
		}
		for _, err := range faults {
			_, placed := errors.AsType[*loader.ParseError](err)
			require.True(t, err == nil || placed, err)
		}
	})
}
