package cluster

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestWorkersObeyAMapsRulesAndTakePointsAlongEdges(t *testing.T) {
	t.Parallel()
	data := os.Getenv("PPSP_TEST_DATA")
	if data == "" {
		t.Skip("PPSP_TEST_DATA does not name the folder of public graphs")
	}
	monaco := filepath.Join(data, "osm", "monaco.osm.pbf")
	url := worker(t, monaco, "--embed", "--listen", "127.0.0.1:0").serverURL()
	trips := write(t, []byte("from_lon,from_lat,to_lon,to_lat\n"+
		"7.4197,43.7311,7.4282,43.7396\n7.4282,43.7396,7.4197,43.7311\n7.4350,43.7480,7.4150,43.7290\n7.4197,43.7311,7.41971,43.7311\n"))
	// The oracle knows the rules, and checks each distance and path against them.
	for _, call := range [][]string{
		{"batch", monaco, trips},
		{"route", monaco, "21918815", "273244852", "273244853"},
		{"route", monaco, "21918815", "273244853"},
		{"route", monaco, "@7.4150,43.7290", "@7.4350,43.7480", "-k", "3"},
		{"route", monaco, "@7.4150,43.7290", "@7.4350,43.7480", "--alternatives", "2"},
		{"route", monaco, "21918815", "273244852", "273244853", "--optimize", "--round-trip"},
	} {
		assert.NotContains(t, output(t, append(call, "--nats", url, "--paths", "--verify")...), "inf", call)
	}
	lawless := start(t, "batch", monaco, trips, "--nats", url, "--turns", "off", "--nats-timeout", "1s")
	assert.Contains(t, lawless.exits(1).stderr.String(), "worker")
}
