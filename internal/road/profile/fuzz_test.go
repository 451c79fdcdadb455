package profile_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/road/profile"
)

func requireSoundWay(t *testing.T, p *profile.Profile, tags profile.Tags) {
	p.Node(tags)
	p.Restriction(tags)
	way := p.Way(tags)
	require.True(t, way.Seconds >= 0 && !math.IsInf(way.Seconds, 1), way)
	for _, travel := range []profile.Travel{way.Forward, way.Backward} {
		require.True(t, travel.Access == profile.Closed || travel.Speed > 0 && !math.IsInf(travel.Speed, 1), way)
	}
}

func FuzzProfile(f *testing.F) {
	for _, name := range profile.Names() {
		text, err := profile.Text(name)
		require.NoError(f, err)
		f.Add(text)
	}
	f.Add("base = \"car\"\n[speeds.highway]\nprimary = 30\n")
	f.Fuzz(func(t *testing.T, text string) {
		if p, err := profile.Parse("own", text); err == nil {
			requireSoundWay(t, p, tagsOf("highway=primary,maxspeed=50,surface=gravel"))
		}
	})
}

func FuzzTags(f *testing.F) {
	var profiles []*profile.Profile
	for _, name := range profile.Names() {
		p, err := profile.Load(name)
		require.NoError(f, err)
		profiles = append(profiles, p)
	}
	f.Add(`highway=primary,maxspeed=30 mph;DE:urban,maxheight=6'7",maxweight=3.5 t,oneway=-1`)
	f.Add("route=ferry,motor_vehicle=yes,duration=PT1H5M")
	f.Add("route=ferry,duration=1:05:00,barrier=gate,type=restriction,restriction=no_left_turn,except=psv;bicycle")
	f.Fuzz(func(t *testing.T, text string) {
		for _, p := range profiles {
			requireSoundWay(t, p, tagsOf(text))
		}
	})
}
