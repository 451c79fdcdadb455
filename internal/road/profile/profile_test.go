package profile_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/road/profile"
)

func load(t *testing.T, name string) *profile.Profile {
	p, err := profile.Load(name)
	require.NoError(t, err)
	return p
}

// tagsOf reads "key=value,key=value".
func tagsOf(text string) (tags profile.Tags) {
	for tag := range strings.SplitSeq(text, ",") {
		key, value, _ := strings.Cut(tag, "=")
		tags = append(tags, profile.Tag{Key: key, Value: value})
	}
	return tags
}

// keptTags leaves out the keys that p says it does not read, as a map's reader does.
func keptTags(p *profile.Profile, text string) (kept profile.Tags) {
	for _, tag := range tagsOf(text) {
		if p.Reads(tag.Key) {
			kept = append(kept, tag)
		}
	}
	return kept
}

func TestTagsDecideTheSpeedEachWay(t *testing.T) {
	for _, c := range []struct {
		profile, tags     string
		forward, backward float64
	}{
		{"car", "highway=residential", 25, 25},
		{"car", "building=yes", 0, 0},
		{"car", "highway=construction,access=yes", 0, 0},
		{"car", "highway=footway", 0, 0},
		{"car", "highway=footway,maxspeed=30", 0, 0},
		{"car", "highway=service,area=yes", 0, 0},
		{"car", "highway=track,access=yes", 0, 0},
		{"car", "highway=track,motor_vehicle=yes", 15, 15},
		{"car", "highway=residential,access=no,motorcar=destination", 25, 25},
		{"car", "highway=residential,access=no,motorcar=perhaps", 0, 0},
		{"car", "highway=residential,access=yes,motor_vehicle=agricultural;forestry", 0, 0},
		{"car", "highway=residential,vehicle:backward=no", 25, 0},
		{"car", "highway=residential,oneway=yes", 25, 0},
		{"car", "highway=residential,oneway=-1", 0, 25},
		{"car", "highway=residential,oneway=reversible", 0, 0},
		{"car", "highway=residential,junction=roundabout", 25, 0},
		{"car", "highway=motorway", 110, 0},
		{"car", "highway=motorway,oneway=no", 110, 110},
		{"car", "highway=trunk,motorroad=yes", 90, 90},
		{"car", "highway=service,service=emergency_access,access=yes", 0, 0},
		{"car", "highway=road,impassable=yes", 0, 0},
		{"car", "highway=road,smoothness=impassable", 0, 0},
		{"car", "highway=road,maxweight=1.5", 0, 0},
		{"car", "highway=road,maxweight=3.5", 25, 25},
		{"car", "highway=road,maxheight=1.8", 0, 0},
		{"car", `highway=road,maxheight=6'2"`, 0, 0},
		{"car", `highway=road,maxheight=6'8"`, 25, 25},
		{"car", "highway=road,maxheight=default", 25, 25},
		{"car", "highway=road,maxwidth=5 ft", 0, 0},
		{"car", "highway=road,width=1.5 m", 0, 0},
		{"car", "highway=road,maxspeed=30 mph", 48.28, 48.28},
		{"car", "highway=road,maxspeed=10 knots", 18.52, 18.52},
		{"car", "highway=road,maxspeed=70km/h,maxspeed:backward=DE:zone30", 70, 30},
		{"car", "highway=road,maxspeed=AT:urban", 50, 50},
		{"car", "highway=road,maxspeed=DE:rural", 100, 100},
		{"car", "highway=road,maxspeed=RU:urban", 60, 60},
		{"car", "highway=road,maxspeed=UK:motorway", 112.654, 112.654},
		{"car", "highway=road,source:maxspeed=FR:rural", 80, 80},
		{"car", "highway=road,maxspeed=60,maxspeed:type=FR:rural", 60, 60},
		{"car", "highway=road,source:maxspeed=survey", 25, 25},
		{"car", "highway=road,source:maxspeed=50", 25, 25},
		{"car", "highway=road,maxspeed=60;80", 60, 60},
		{"car", "highway=road,maxspeed=signals", 25, 25},
		{"car", "highway=road,maxspeed=0", 25, 25},
		{"car", "highway=road,maxspeed=100,surface=dirt", 40, 40},
		{"car", "highway=road,surface=dirt,tracktype=grade5", 20, 20},
		{"car", "route=ferry", 5, 5},
		{"car", "route=ferry,foot=yes", 0, 0},
		{"car", "route=ferry,foot=yes,motorcar=yes", 5, 5},
		{"car", "route=ferry,motor_vehicle=no", 0, 0},
		{"car", "man_made=pier", 0, 0},
		{"bike", "highway=motorway", 0, 0},
		{"bike", "highway=trunk,motorroad=yes", 0, 0},
		{"bike", "highway=footway", 5, 5},
		{"bike", "highway=footway,bicycle=no", 0, 0},
		{"bike", "highway=footway,foot=no", 0, 0},
		{"bike", "highway=footway,bicycle=yes", 10, 10},
		{"bike", "highway=cycleway,bicycle=dismount", 5, 5},
		{"bike", "highway=path,surface=sand", 3, 3},
		{"bike", "highway=primary,maxspeed=100,motor_vehicle=no", 15, 15},
		{"bike", "highway=primary,oneway=yes", 15, 0},
		{"bike", "highway=primary,oneway=yes,oneway:bicycle=no", 15, 15},
		{"bike", "highway=primary,oneway=yes,cycleway:left=opposite_lane", 15, 15},
		{"bike", "highway=primary,oneway:bicycle=yes", 15, 0},
		{"foot", "highway=primary,oneway=yes,junction=roundabout,vehicle=no", 5, 5},
		{"foot", "highway=steps,oneway:foot=yes", 3, 0},
		{"foot", "highway=motorway", 0, 0},
		{"foot", "man_made=pier", 5, 5},
		{"foot", "railway=platform", 5, 5},
		{"foot", "railway=platform,highway=construction", 0, 0},
		{"foot", "route=ferry,motorcar=yes", 5, 5},
		{"all", "highway=motorway,oneway=yes,access=no,motorroad=yes,maxspeed=30,maxheight=1", 110, 110},
		{"all", "highway=proposed", 5, 5},
		{"all", "railway=rail", 0, 0},
		{"all", "route=ferry", 0, 0},
	} {
		p := load(t, c.profile)
		way := p.Way(keptTags(p, c.tags))
		assert.InDeltaSlice(t, []float64{c.forward, c.backward}, []float64{way.Forward.Speed, way.Backward.Speed}, 0.001, "%s: %s", c.profile, c.tags)
	}
}

func TestPrivateRoadsAndParkingAislesAreLocal(t *testing.T) {
	car := load(t, "car")
	for tags, want := range map[string]profile.Access{
		"access=private": profile.Local, "access=customers": profile.Local, "motor_vehicle=destination": profile.Local,
		"vehicle=agricultural; delivery": profile.Local, "service=parking_aisle": profile.Local,
		"access=private,motorcar=yes": profile.Open, "service=driveway": profile.Open,
		"service=parking_aisle,access=no": profile.Closed, "hov=designated": profile.Local, "hov=lane": profile.Open,
	} {
		assert.Equal(t, want, car.Way(keptTags(car, "highway=service,"+tags)).Forward.Access, tags)
	}
}

func TestAFerryTakesItsDuration(t *testing.T) {
	car := load(t, "car")
	for duration, want := range map[string]float64{"25": 1500, "00:10": 600, "1:05:30": 3930, "PT1H30M": 5400, "soon": 0, "-5": 0} {
		assert.Equal(t, want, car.Way(keptTags(car, "route=ferry,duration="+duration)).Seconds, duration)
	}
}

func TestBarriersStopSomeTravellers(t *testing.T) {
	for _, c := range []struct {
		profile, tags string
		want          profile.Access
	}{
		{"car", "barrier=bollard", profile.Closed},
		{"car", "barrier=bollard,bicycle=yes", profile.Closed},
		{"car", "barrier=bollard,motorcar=yes", profile.Open},
		{"car", "barrier=gate", profile.Open},
		{"car", "barrier=gate,access=no", profile.Closed},
		{"car", "barrier=gate,access=private", profile.Local},
		{"car", "barrier=gate,locked=yes", profile.Local},
		{"car", "barrier=height_restrictor,maxheight=1.8", profile.Closed},
		{"car", "highway=crossing,motorcar=no", profile.Open},
		{"bike", "barrier=bollard", profile.Open},
		{"bike", "barrier=gate,bicycle=no", profile.Closed},
		{"foot", "barrier=wall", profile.Closed},
		{"foot", "barrier=gate,access=no,foot=yes", profile.Open},
		{"all", "barrier=wall,access=no", profile.Open},
	} {
		p := load(t, c.profile)
		assert.Equal(t, c.want, p.Node(keptTags(p, c.tags)).Access, "%s: %s", c.profile, c.tags)
	}
}

func TestOnlyDriveWaitsAtASignalThatFacesIt(t *testing.T) {
	const signal = "highway=traffic_signals,traffic_signals:direction=backward"
	drive := load(t, "drive")
	node := drive.Node(keptTags(drive, signal))
	assert.Zero(t, node.Forward)
	assert.Positive(t, node.Backward)
	assert.Equal(t, profile.Node{Access: profile.Open}, load(t, "car").Node(tagsOf(signal)))
}

func TestARestrictionBindsThoseThatItNames(t *testing.T) {
	for _, c := range []struct {
		profile, tags string
		want          profile.Rule
	}{
		{"car", "type=restriction,restriction=no_left_turn", profile.Ban},
		{"car", "type=restriction,restriction=only_straight_on,except=psv;bicycle", profile.Only},
		{"bike", "type=restriction,restriction=only_straight_on,except=psv; bicycle", profile.ForOthers},
		{"car", "type=restriction,restriction=no_entry,except=motorcar", profile.ForOthers},
		{"car", "type=restriction,restriction:hgv=no_left_turn", profile.ForOthers},
		{"car", "type=restriction:hgv,restriction=no_left_turn", profile.ForOthers},
		{"car", "type=restriction:motorcar,restriction=no_left_turn", profile.Ban},
		{"car", "type=restriction,restriction=no_left_turn,restriction:motorcar=only_left_turn", profile.Only},
		{"car", "type=restriction,restriction:conditional=no_left_turn @ (7:00-9:00)", profile.Conditional},
		{"car", "type=restriction,restriction=no_left_turn,hour_on=7", profile.Conditional},
		{"car", "type=restriction,restriction=no_right_turn_on_red", profile.Conditional},
		{"car", "type=restriction,restriction=left", profile.Malformed},
		{"car", "type=restriction", profile.Malformed},
		{"foot", "type=restriction,restriction=no_left_turn", profile.ForOthers},
		{"foot", "type=restriction,restriction:foot=no_left_turn", profile.Ban},
		{"all", "type=restriction,restriction=no_left_turn", profile.ForOthers},
	} {
		rule, _ := load(t, c.profile).Restriction(tagsOf(c.tags))
		assert.Equal(t, c.want, rule, "%s: %s", c.profile, c.tags)
	}
}

func TestAPrintedProfileReadsAsTheBuiltInOne(t *testing.T) {
	for _, name := range profile.Names() {
		text, err := profile.Text(name)
		require.NoError(t, err)
		copied, err := profile.Parse(name, "\ufeff"+strings.ReplaceAll(text, "\n", "\r\n"))
		require.NoError(t, err)
		assert.Equal(t, load(t, name), copied)
	}
}

func TestAFileChangesOnlyWhatItSetsInItsBase(t *testing.T) {
	path := filepath.Join(t.TempDir(), "van.toml")
	const van = "base = 'drive'\n[vehicle]\nheight = 3\nweight = 3.5\nspeed = 80\n[speeds.highway]\nroad = 12.5\n[access]\nlocal_tags = []\n"
	require.NoError(t, os.WriteFile(path, []byte(van), 0o666))
	p := load(t, path)
	for tags, want := range map[string]profile.Travel{
		"highway=road":                          {Access: profile.Open, Speed: 12.5},
		"highway=motorway":                      {Access: profile.Open, Speed: 80},
		"highway=service,service=parking_aisle": {Access: profile.Open, Speed: 15},
		"highway=road,maxheight=2.5":            {},
		"highway=road,maxweight=2800 kg":        {},
		"highway=road,maxwidth=1":               {},
	} {
		assert.Equal(t, want, p.Way(keptTags(p, tags)).Forward, tags)
	}
}

func TestABadProfileNamesItsLineAndCause(t *testing.T) {
	for text, want := range map[string]string{
		"base = 'car'\n\n[access]\nopne = []":  `my.toml:4: a profile has no setting "access.opne"`,
		"[speeds.highway]\nroad = -5":          `my.toml:2: "-5" is neither 0 nor a number`,
		"[speeds.highway]\nroad = nan":         `my.toml:2: "nan" is neither 0 nor a number`,
		"[speeds.highway]\nroad = 'fast'":      `my.toml:2: "fast" is neither 0 nor a number`,
		"[speeds.highway]\nroad = 1\nroad = 2": "my.toml:3: ",
		"[speeds]\nroad = 5":                   "my.toml:2: ",
		"\nbase = 'boat'":                      `my.toml:2: "boat" is not one of`,
		"[barriers]\nclosed = ['bollard']":     `my.toml:2: "bollard" is not a tag`,
		"mode = driving":                       "my.toml:1: ",
		"":                                     "my.toml: the profile opens no way",
	} {
		_, err := profile.Parse("my.toml", text)
		assert.ErrorContains(t, err, want)
	}
	_, err := profile.Load("boat")
	assert.ErrorIs(t, err, profile.ErrUnknown)
}
