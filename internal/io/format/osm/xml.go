package osm

import (
	"strconv"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// OpenStreetMap XML, as the API, Overpass, osmium and JOSM write it. Nodes and
// ways may come in any order.

func sniffOSMXML(in *format.Input) bool { return text.RootName(in.Text) == "osm" }

func readOSMXML(in *format.Input, d *build.Draft) error {
	return readOSM(in, d, func(e *Extract) error {
		m := mapReader{XML: text.NewXML(in.Content), extract: e, tags: Tags{}}
		return m.Document("osm", m.root)
	})
}

type mapReader struct {
	*text.XML
	extract *Extract

	// Scratch space.
	nodes []int64
	tags  Tags
}

func (m *mapReader) root() {
	for e := range m.Children {
		switch {
		case e.Attribute("action") == "delete" || e.Attribute("visible") == "false":
		case e.Name.Local == "node" && e.Attribute("lat")+e.Attribute("lon") != "": // Overpass can list a node without its place.
			m.node(m.id(e, "id"), e)
		case e.Name.Local == "way":
			m.way()
		case e.Name.Local == "remark":
			if value := m.Content(); strings.Contains(value, "runtime error") {
				m.Failf("the download is incomplete: %s", text.Quote(value))
			}
		}
	}
}

func (m *mapReader) node(id int64, e text.Element) {
	lon, lat := m.Number("longitude", e.Attribute("lon")), m.Number("latitude", e.Attribute("lat"))
	if err := text.CheckDegrees(lon, lat); err != nil {
		m.Failf("node %d: %w", id, err)
	}
	m.extract.AddNode(id, lon, lat)
}

func (m *mapReader) way() {
	m.nodes = m.nodes[:0]
	clear(m.tags)
	for e := range m.Children {
		switch e.Name.Local {
		case "tag":
			m.tags[e.Attribute("k")] = e.Attribute("v")
		case "nd":
			id := m.id(e, "ref")
			if m.nodes = append(m.nodes, id); e.Attribute("lat") != "" { // The way carries the places of its nodes.
				m.node(id, e)
			}
		}
	}
	m.extract.AddWay(m.nodes, m.tags)
}

func (m *mapReader) id(e text.Element, attribute string) int64 {
	id, err := strconv.ParseInt(e.Attribute(attribute), 10, 64)
	if err != nil {
		m.Failf("%s %s of <%s> is not a whole number", attribute, text.Quote(e.Attribute(attribute)), e.Name.Local)
	}
	return id
}
