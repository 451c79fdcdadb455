package loader

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/assert"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/rules"
	"github.com/ppsp-pipe/ppsp/internal/core/ways"
)

// osmTags writes "key=value key=value" as XML.
func osmTags(tags string) (xml string) {
	for _, tag := range strings.Fields(tags) {
		key, value, _ := strings.Cut(tag, "=")
		xml += fmt.Sprintf(`<tag k=%q v=%q/>`, key, value)
	}
	return xml
}

func osmWay(id int, tags string, nodes ...int) string {
	xml := fmt.Sprintf(`<way id="%d">`, id)
	for _, node := range nodes {
		xml += fmt.Sprintf(`<nd ref="%d"/>`, node)
	}
	return xml + osmTags(tags) + "</way>\n"
}

// osmRestriction takes members such as "from=w10 via=n2".
func osmRestriction(tags, members string) string {
	xml := `<relation id="1">`
	for _, m := range strings.Fields(members) {
		role, member, _ := strings.Cut(m, "=")
		xml += fmt.Sprintf(`<member type=%q ref=%q role=%q/>`, map[byte]string{'n': "node", 'w': "way"}[member[0]], member[1:], role)
	}
	return xml + osmTags("type=restriction "+tags) + "</relation>\n"
}

// osmMap has nodes 1 to 9 in a row, 111.195 m apart, of which 2 has some tags.
func osmMap(tagsOf2 string, elements ...string) string {
	xml := "<osm>\n"
	for id := 1; id <= 9; id++ {
		xml += fmt.Sprintf(`<node id="%d" lon="7" lat="43.00%d">%s</node>`, id, id, osmTags(map[int]string{2: tagsOf2}[id]))
	}
	return xml + strings.Join(elements, "") + "</osm>"
}

func runTexts(g *graph.Graph) (texts []string) {
	for _, run := range layout.Of(g).Rules.Runs {
		text := map[rules.Kind]string{rules.Banned: "no", rules.Mandatory: "only"}[run.Kind]
		for _, v := range run.Vertices {
			text += " " + layout.Of(g).ID(v)
		}
		texts = append(texts, text)
	}
	return texts
}

func TestARestrictionBecomesRunsOrIsCounted(t *testing.T) {
	const street = "highway=residential"
	streets := osmWay(10, street, 1, 2) + osmWay(11, street, 2, 3, 4) + osmWay(12, street, 5, 4) + osmWay(13, street, 5, 6) +
		osmWay(14, street, 7, 2) + osmWay(15, street+" oneway=yes", 8, 2) + osmWay(16, "highway=footway", 2, 9) +
		osmWay(17, street, 7, 3, 9) + osmWay(18, street+" oneway=yes", 8, 3, 6)
	applied, malformed := rules.Counts{Applied: 1}, rules.Counts{Malformed: 1}
	for _, c := range []struct {
		tags, members string
		runs          []string
		counts        rules.Counts
	}{
		{"restriction=no_left_turn", "from=w10 via=n2 to=w14", []string{"no 1 2 7"}, applied},
		{"restriction=only_straight_on", "to=w10 from=w11 via=n2", []string{"only 3 2 1"}, applied},
		{"restriction=no_u_turn", "from=w10 via=n2 to=w10", []string{"no 1 2 1"}, applied},
		{"restriction=no_u_turn", "from=w11 via=n3 to=w11", []string{"no 2 3 2", "no 4 3 4"}, applied},
		{"restriction=no_entry", "from=w10 from=w14 via=n2 to=w11", []string{"no 1 2 3", "no 7 2 3"}, applied},
		// The ways via are out of order, and one is drawn backward.
		{"restriction=no_straight_on", "from=w10 via=w12 via=w11 to=w13", []string{"no 1 2 3 4 5 6"}, applied},
		{"restriction=only_straight_on", "from=w13 via=w12 via=w11 to=w10", []string{"only 6 5 4 3 2 1"}, applied},
		// A member that does not meet the rest is left over from splitting a way.
		{"restriction=only_left_turn", "from=w13 from=w10 via=n2 to=w14 to=w12", []string{"only 1 2 7"}, applied},
		// A way that goes on past the junction is clear only if it is one-way.
		{"restriction=no_left_turn", "from=w18 via=n3 to=w18", []string{"no 8 3 6"}, applied},
		{"restriction=no_left_turn", "from=w18 via=n3 to=w17", nil, malformed},
		{"restriction=only_left_turn", "from=w10 via=n2 to=w15", []string{"only 1 2 8"}, applied},
		{"restriction=no_left_turn", "from=w10 via=n2 to=w15", nil, rules.Counts{}},
		{"restriction=only_left_turn", "from=w10 via=n2 to=w16", nil, rules.Counts{}},
		{"restriction=no_left_turn except=motorcar", "from=w10 via=n2 to=w14", nil, rules.Counts{}},
		{"restriction:conditional=no_left_turn@Mo", "from=w10 via=n2 to=w14", nil, rules.Counts{Conditional: 1}},
		{"restriction=no_left_turn", "from=w10 to=w14", nil, malformed},
		{"restriction=no_left_turn", "from=w10 via=n2 to=w99", nil, malformed},
		{"restriction=no_left_turn", "from=w10 via=n4 to=w12", nil, malformed},
		{"restriction=no_left_turn", "from=w10 via=w12 to=w13", nil, malformed},
		{"restriction=only_left_turn", "from=w10 via=n2 to=w14 to=w11", nil, malformed},
	} {
		g := mustFromBytes(t, osmMap("", osmRestriction(c.tags, c.members), streets))
		assert.Equal(t, c.runs, runTexts(g), c)
		assert.Equal(t, c.counts, layout.Of(g).Rules.Restrictions, c)
	}
}

func TestNodesStopAndDelayTheTraveller(t *testing.T) {
	roads := osmWay(10, "highway=primary", 1, 2, 3) + osmWay(11, "highway=service", 2, 4, 5)
	read := func(tags string, options ...Option) (*layout.Graph, *rules.Rules) {
		g := layout.Of(mustFromBytes(t, osmMap(tags, roads), options...))
		return g, g.Rules
	}
	g, r := read("barrier=bollard")
	assert.Equal(t, "2", g.ID(r.Barriers[0]))
	_, r = read("barrier=bollard", WithProfile("all"))
	assert.Nil(t, r)
	_, r = read("barrier=gate access=private")
	assert.Equal(t, []uint32{3}, r.LocalEdges, "a gate on a junction belongs to the lesser road")

	g, r = read("highway=stop direction=backward", WithProfile("drive"))
	var from []string
	for _, delay := range r.Delays {
		from = append(from, g.ID(delay.From))
	}
	assert.Equal(t, []string{"3", "4"}, from)
	_, r = read("highway=traffic_signals", WithProfile("drive"), WithWeight("distance"))
	assert.False(t, r.BindRoutes(), "seconds must not be added to metres")
}

func TestAWayThatIsLocalInOneDirectionIsOpenInTheOther(t *testing.T) {
	g := mustFromBytes(t, osmMap("", osmWay(10, "highway=residential vehicle:backward=destination", 1, 2)))
	assert.Equal(t, 2, g.NumEdges())
	assert.Equal(t, []uint32{2}, layout.Of(g).Rules.LocalEdges)
}

func TestAFerrySharesItsDurationAmongItsEdges(t *testing.T) {
	g := mustFromBytes(t, osmMap("", osmWay(10, "route=ferry duration=00:10 oneway=yes name=Puffin", 1, 2, 5)))
	assert.Equal(t, []string{"1>2 150", "2>5 450"}, arcTexts(g))
	assert.Equal(t, ways.Way{ID: 10, Class: "ferry", Name: "Puffin", Flags: ways.Ferry}, layout.Of(g).Ways.Of(2))
}

func TestAWayMayBeRepeatedButNotChanged(t *testing.T) {
	road, other := osmWay(10, "highway=primary", 1, 2), osmWay(11, "highway=primary", 2, 3)
	for _, again := range []string{road, osmWay(10, "", 1, 2)} {
		assert.Equal(t, 2, mustFromBytes(t, osmMap("", road, other, again)).NumEdges())
		assert.Equal(t, 2, mustFromBytes(t, osmMap("", again, other, road)).NumEdges())
	}
	inVersion := func(version, way string) string { return strings.Replace(way, ">", ` version="`+version+`">`, 1) }
	for _, twice := range [][2]string{
		{road, osmWay(10, "highway=primary oneway=yes", 1, 2)},
		{road, osmWay(10, "highway=primary", 1, 3)},
		{road, osmWay(10, "highway=construction", 1, 2)},
		{inVersion("1", road), inVersion("2", road)},
		{inVersion("1", road), `<way id="10" version="2" visible="false"/>`},
	} {
		_, err := fromBytes(osmMap("", twice[0], other, twice[1]))
		assert.ErrorContains(t, err, "way 10 appears in two versions", twice)
	}
}

func pbfStrings(words ...string) []byte {
	var table []byte
	for _, word := range words {
		table = append(table, pbfField(1, []byte(word))...)
	}
	return pbfField(1, table)
}

func TestAPBFHasTagsOfNodesAndRestrictions(t *testing.T) {
	block := slices.Concat(
		pbfStrings("", "highway", "primary", "barrier", "block", "type", "restriction", "no_u_turn", "from", "via", "to"),
		pbfField(2, pbfField(2, pbfDeltas(1, 1, 2, 3), pbfDeltas(8, 0, 1000, 2000), pbfDeltas(9, 0, 0, 0), pbfField(10, []byte{0, 0, 3, 4, 0}))),
		pbfField(2, pbfField(3, pbfNumber(1, 10), pbfField(2, []byte{1}), pbfField(3, []byte{2}), pbfDeltas(8, 1, 2, 3))),
		pbfField(2, pbfField(4, pbfNumber(1, 20), pbfField(2, []byte{5, 6}), pbfField(3, []byte{6, 7}),
			pbfField(8, []byte{8, 9, 10}), pbfDeltas(9, 10, 1, 10), pbfField(10, []byte{1, 0, 1}))))
	var warnings []string
	g := mustFromBytes(t, slices.Concat(pbfStart("DenseNodes"), pbfBlob("OSMDatb"), pbfBlob("OSMData", pbfField(1, block))), warningsInto(&warnings))
	assert.Equal(t, []string{"no 2 1 2"}, runTexts(g))
	assert.Equal(t, "3", layout.Of(g).ID(layout.Of(g).Rules.Barriers[0]))
	assert.Contains(t, g.Info().Notes, "turn restrictions: 1 applied, 0 malformed, 0 conditional")
	assert.Contains(t, strings.Join(warnings, ""), `unknown type "OSMDatb"`)
}

func TestASmallPBFCannotExhaustMemory(t *testing.T) {
	const nodes = 15_000_000
	way := pbfField(3, pbfField(2, []byte{1}), pbfField(3, []byte{2}), pbfField(8, bytes.Repeat([]byte{2}, nodes)))
	block := slices.Concat(pbfStrings("", "highway", "primary"), pbfField(2, way))
	_, err := fromBytes(slices.Concat(pbfStart("DenseNodes"), pbfBlob("OSMData", pbfField(7, zstd.EncodeTo(nil, block)))))
	assert.ErrorContains(t, err, "WithLoadLimit")
}
