package columns

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ppsp-pipe/ppsp/internal/io/rows"
)

func TestTheEndsAreFoundByTheirMarks(t *testing.T) {
	type found struct {
		source, target int
		certainty      Certainty
	}
	for header, want := range map[string]found{
		"osm_way_id,osm_start_node_id,osm_end_node_id": {1, 2, Sure}, "road_id,begin_node,end_node": {1, 2, Possible},
		"n,city1,city2": {1, 2, Possible}, "home,work,shift1,shift2": {-1, -1, Unnamed}, "p,q,length_a,length_b": {-1, -1, Unnamed},
		"Target,Source": {1, 0, Sure}, ":START_ID(City),:END_ID": {0, 1, Sure}, "id,node_from,node_to": {1, 2, Sure},
		"from_name,to_name,from_id,to_id": {2, 3, Sure}, "OBJECTID,FNODE_,TNODE_": {1, 2, Sure}, "trip_id,d_node,o_node": {2, 1, Sure},
		"link,B_NODE,A_NODE,from_street,to_street": {2, 1, Sure}, "key,v,u": {2, 1, Likely}, "trip,o_zone,d_zone": {1, 2, Possible},
		"n,A,B": {1, 2, Possible}, "from_lat,to_lat": {-1, -1, Unnamed}, "source,weight": {-1, -1, Unnamed},
		"cost_a,cost_b,x1,x2": {-1, -1, Unnamed}, "start_station_latitude,end_station_latitude": {-1, -1, Unnamed},
	} {
		ends := Endpoints(strings.Split(header, ","))
		assert.Equal(t, want, found{ends.Source, ends.Target, ends.Certainty}, header)
	}
}

func TestTwoPointsAreFoundByTheirNames(t *testing.T) {
	for header, want := range map[string][]int{
		"Lat1,Lon1,lat_2,lon_2": {1, 0, 3, 2}, "to_x,to_y,from_x,from_y": {2, 3, 0, 1}, "home_lat,home_lon,work_lat,work_lon": {1, 0, 3, 2},
		"end_station_longitude,end_station_latitude,start_station_longitude,start_station_latitude": {2, 3, 0, 1},
		"lon,lat,x,y": nil, "city,tax,day": nil,
	} {
		var got []int
		if ends, certainty := TwoPoints(rows.Unsampled(nil, rows.Layout{Header: strings.Split(header, ",")})); certainty != Unnamed {
			got = []int{ends[0].X, ends[0].Y, ends[1].X, ends[1].Y}
		}
		assert.Equal(t, want, got, header)
	}
}
