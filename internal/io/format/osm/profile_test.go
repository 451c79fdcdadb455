package osm_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ppsp-pipe/ppsp/internal/io/format/osm"
)

func TestTagsDecideTheSpeedEachWay(t *testing.T) {
	for _, c := range []struct {
		profile, tags     string
		forward, backward float64
	}{
		{"car", "highway=residential", 25, 25},
		{"car", "building=yes", 0, 0},
		{"car", "highway=construction,access=yes", 0, 0},
		{"car", "highway=footway", 0, 0},
		{"car", "highway=service,area=yes", 0, 0},
		{"car", "highway=track,access=yes", 0, 0},
		{"car", "highway=track,motor_vehicle=yes", 15, 15},
		{"car", "highway=residential,access=private", 0, 0},
		{"car", "highway=residential,access=no,motorcar=destination", 25, 25},
		{"car", "highway=residential,access=yes,motor_vehicle=agricultural;forestry", 0, 0},
		{"car", "highway=residential,vehicle=delivery; destination", 25, 25},
		{"car", "highway=residential,vehicle:backward=no", 25, 0},
		{"car", "highway=residential,oneway=yes", 25, 0},
		{"car", "highway=residential,oneway=-1", 0, 25},
		{"car", "highway=residential,oneway=reversible", 0, 0},
		{"car", "highway=residential,junction=roundabout", 25, 0},
		{"car", "highway=motorway", 110, 0},
		{"car", "highway=motorway,oneway=no", 110, 110},
		{"car", "highway=trunk,motorroad=yes", 90, 90},
		{"car", "highway=road,maxspeed=30 mph", 48.28, 48.28},
		{"car", "highway=road,maxspeed=10 knots", 18.52, 18.52},
		{"car", "highway=road,maxspeed=70km/h,maxspeed:backward=DE:zone30", 70, 30},
		{"car", "highway=road,maxspeed=AT:urban", 50, 50},
		{"car", "highway=road,maxspeed=60;80", 60, 60},
		{"car", "highway=road,maxspeed=signals", 25, 25},
		{"car", "highway=road,maxspeed=0", 25, 25},
		{"bike", "highway=motorway", 0, 0},
		{"bike", "highway=trunk,motorroad=yes", 0, 0},
		{"bike", "highway=footway", 0, 0},
		{"bike", "highway=footway,bicycle=yes", 10, 10},
		{"bike", "highway=cycleway,bicycle=dismount", 5, 5},
		{"bike", "highway=primary,maxspeed=100,motor_vehicle=no", 15, 15},
		{"bike", "highway=primary,oneway=yes", 15, 0},
		{"bike", "highway=primary,oneway=yes,oneway:bicycle=no", 15, 15},
		{"bike", "highway=primary,oneway=yes,cycleway:left=opposite_lane", 15, 15},
		{"bike", "highway=primary,oneway:bicycle=yes", 15, 0},
		{"foot", "highway=primary,oneway=yes,junction=roundabout,vehicle=no", 5, 5},
		{"foot", "highway=steps,oneway:foot=yes", 3, 0},
		{"foot", "highway=path,access=private", 0, 0},
		{"foot", "highway=motorway", 0, 0},
		{"all", "highway=motorway,oneway=yes,access=no,motorroad=yes", 110, 110},
		{"all", "highway=proposed", 5, 5},
		{"all", "railway=rail", 0, 0},
	} {
		tags := osm.Tags{}
		for tag := range strings.SplitSeq(c.tags, ",") {
			key, value, _ := strings.Cut(tag, "=")
			tags[key] = value
		}
		forward, backward := osm.Profiles[c.profile].Speeds(tags)
		assert.InDeltaSlice(t, []float64{c.forward, c.backward}, []float64{forward, backward}, 0.001, "%s: %s", c.profile, c.tags)
	}
}
