package osm

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
	"github.com/ppsp-pipe/ppsp/internal/road/profile"
)

// OpenStreetMap XML, as the API, Overpass, osmium and JOSM write it. Nodes, ways
// and relations may come in any order.

func sniffXML(in *format.Input) bool { return text.RootName(in.Text) == "osm" }

func decodeXML(in *format.Input, e *extract) error {
	m := mapReader{XML: text.NewXML(in.Content), extract: e}
	return m.Document("osm", m.readRoot)
}

type mapReader struct {
	*text.XML
	extract *extract
	last    heading

	// The children of the latest element.
	tags    profile.Tags
	nodes   []int64
	members []member
}

// heading is what the start tag of a node, way or relation says of it.
type heading struct {
	kind    string
	id      int64
	version uint32
}

var memberKindNames = map[string]memberKind{"node": nodeMember, "way": wayMember, "relation": relationMember}

func (m *mapReader) readRoot() {
	for e := range m.Children {
		_, isElement := memberKindNames[e.Name.Local]
		switch {
		case isElement && e.Attribute("action") != "delete":
			m.readElement(e)
		case e.Name.Local == "remark":
			if remark := m.Content(); strings.Contains(remark, "runtime error") {
				m.Failf("the download is incomplete: %s", text.Quote(remark))
			}
		}
	}
}

func (m *mapReader) readElement(e text.Element) {
	h := m.readHeading(e)
	m.draw(perPlace)
	if e.Attribute("visible") == "false" {
		if h.kind == "way" { // Another version of it may come.
			m.extract.sightings = append(m.extract.sightings, sighting{id: h.id, version: h.version})
		}
		return
	}
	if h.kind == "node" {
		m.readPlace(e, "id")
	}
	m.readChildren(h.kind == "relation")
	switch {
	case h.kind == "node":
		m.extract.addNodeTags(h.id, m.tags)
	case h.kind == "way":
		if r := m.extract.addWay(h.id, h.version, m.tags); r != nil {
			r.nodes = slices.Clone(m.nodes)
		}
	case profile.IsRestriction(m.tags):
		m.extract.addRestriction(h.id, m.members, m.tags)
	}
}

// readHeading also refuses a history file, which lists an element's versions in a row.
func (m *mapReader) readHeading(e text.Element) heading {
	h := heading{kind: e.Name.Local}
	if e.Attribute("id") != "" {
		h.id = m.readID(e, "id")
	}
	if version, err := strconv.ParseUint(e.Attribute("version"), 10, 32); err == nil {
		h.version = uint32(version)
	}
	bothStated := h.version != 0 && m.last.version != 0
	if h.kind == m.last.kind && h.id == m.last.id && bothStated && h.version != m.last.version {
		m.Failf("%w", errTwoVersions(h.kind, h.id))
	}
	m.last = h
	return h
}

func (m *mapReader) readChildren(everyTag bool) {
	m.tags = m.tags[:0]
	m.nodes = m.nodes[:0]
	m.members = m.members[:0]
	for e := range m.Children {
		m.draw(perItem)
		switch e.Name.Local {
		case "tag":
			if key := e.Attribute("k"); (everyTag || m.extract.wants(key)) && len(m.tags) < maxTags {
				m.draw(len(e.Attribute("v")))
				m.tags = append(m.tags, profile.Tag{Key: key, Value: e.Attribute("v")})
			}
		case "nd":
			m.nodes = append(m.nodes, m.readID(e, "ref"))
			m.readPlace(e, "ref") // A way may carry the places of its nodes.
		case "member":
			if kind, ok := memberKindNames[e.Attribute("type")]; ok {
				m.members = append(m.members, member{id: m.readID(e, "ref"), role: e.Attribute("role"), kind: kind})
			}
		}
	}
}

func (m *mapReader) draw(bytes int) {
	if err := m.extract.draw(bytes); err != nil {
		m.Failf("%w", err)
	}
}

// readPlace records where a node is, if the element says. Overpass can list a node without its place.
func (m *mapReader) readPlace(e text.Element, idAttribute string) {
	if e.Attribute("lat") == "" && e.Attribute("lon") == "" {
		return
	}
	id := m.readID(e, idAttribute)
	lon, lat := m.Number("longitude", e.Attribute("lon")), m.Number("latitude", e.Attribute("lat"))
	if err := text.CheckDegrees(lon, lat); err != nil {
		m.Failf("node %d: %w", id, err)
	}
	m.extract.places.add(id, int64(math.Round(lon*nano)), int64(math.Round(lat*nano)))
}

func (m *mapReader) readID(e text.Element, attribute string) int64 {
	id, err := strconv.ParseInt(e.Attribute(attribute), 10, 64)
	if err != nil {
		m.Failf("%s %s of <%s> is not a whole number", attribute, text.Quote(e.Attribute(attribute)), e.Name.Local)
	}
	return id
}
