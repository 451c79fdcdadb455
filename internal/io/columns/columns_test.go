package columns

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestColumnsAreFoundByTheirUsualNames(t *testing.T) {
	for header, want := range map[string][2]int{
		"Target,Source": {1, 0}, ":START_ID(City),:END_ID": {0, 1}, "id,node_from,node_to": {1, 2}, "key,v,u": {2, 1},
		"from_name,to_name,from_id,to_id": {2, 3}, "from_lat,to_lat": {-1, -1}, "source,weight": {-1, -1},
	} {
		source, target, _ := Endpoints(strings.Split(header, ","))
		assert.Equal(t, want, [2]int{source, target}, header)
	}
	source, target, ok := FindEndpoints([]string{"Lat1", "Lon1", "lat_2", "lon_2"})
	require.True(t, ok)
	assert.Equal(t, []Point{{1, 0, true}, {3, 2, true}}, []Point{source, target})
	_, ok = FindPoint([]string{"city", "tax", "day"})
	assert.False(t, ok)
}
