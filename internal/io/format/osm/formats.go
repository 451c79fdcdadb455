// Package osm reads the road network out of OpenStreetMap data, in PBF or XML.
//
// A decoder gathers what the profile needs into an extract, in one pass. The
// extract then gives a vertex for each node of a usable way, under its OSM id, an
// edge for each step from one node to the next, and the rules of the road. An
// extract belongs to one goroutine.
package osm

import "github.com/ppsp-pipe/ppsp/internal/io/format"

// The formats of this family.
var (
	PBF = &format.Format{Name: "osm-pbf", Extensions: []string{".pbf"}, Sniff: sniffPBF, Takes: []string{"WithProfile"}, Read: decoder(decodePBF).read}
	XML = &format.Format{Name: "osm", Extensions: []string{".osm"}, Sniff: sniffXML, Takes: []string{"WithProfile"}, Read: decoder(decodeXML).read}
)
