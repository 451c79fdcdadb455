package loader

import (
	"strconv"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/io/osm"
	"github.com/ppsp-pipe/ppsp/internal/io/table"
)

// OpenStreetMap XML, as the API, Overpass, osmium and JOSM write it. Nodes and
// ways may come in any order.

func sniffOSMXML(in *input) bool { return in.xmlRoot() == "osm" }

func readOSMXML(in *input, d *build.Draft) error {
	return readOSM(in, d, func(e *osm.Extract) error {
		m := mapReader{xmlScanner: newXMLScanner(in.r), extract: e, tags: osm.Tags{}}
		return m.document("osm", m.root)
	})
}

type mapReader struct {
	*xmlScanner
	extract *osm.Extract

	// Scratch space.
	nodes []int64
	tags  osm.Tags
}

func (m *mapReader) root() {
	for e := range m.children {
		switch {
		case e.attr("action") == "delete" || e.attr("visible") == "false":
		case e.Name.Local == "node" && e.attr("lat")+e.attr("lon") != "": // Overpass can list a node without its place.
			m.node(m.id(e, "id"), e)
		case e.Name.Local == "way":
			m.way()
		case e.Name.Local == "remark":
			if text := m.content(); strings.Contains(text, "runtime error") {
				m.failf("the download is incomplete: %s", table.Quote(text))
			}
		}
	}
}

func (m *mapReader) node(id int64, e xmlElement) {
	lon, lat := m.number("longitude", e.attr("lon")), m.number("latitude", e.attr("lat"))
	if err := checkDegrees(lon, lat); err != nil {
		m.failf("node %d: %w", id, err)
	}
	m.extract.AddNode(id, lon, lat)
}

func (m *mapReader) way() {
	m.nodes = m.nodes[:0]
	clear(m.tags)
	for e := range m.children {
		switch e.Name.Local {
		case "tag":
			m.tags[e.attr("k")] = e.attr("v")
		case "nd":
			id := m.id(e, "ref")
			if m.nodes = append(m.nodes, id); e.attr("lat") != "" { // The way carries the places of its nodes.
				m.node(id, e)
			}
		}
	}
	m.extract.AddWay(m.nodes, m.tags)
}

func (m *mapReader) id(e xmlElement, attribute string) int64 {
	id, err := strconv.ParseInt(e.attr(attribute), 10, 64)
	if err != nil {
		m.failf("%s %s of <%s> is not a whole number", attribute, table.Quote(e.attr(attribute)), e.Name.Local)
	}
	return id
}
