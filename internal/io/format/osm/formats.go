package osm

import "github.com/ppsp-pipe/ppsp/internal/io/format"

// The formats of this family.
var (
	PBF = &format.Format{Name: "osm-pbf", Extensions: []string{".pbf"}, Sniff: sniffPBF, Read: readPBF}
	XML = &format.Format{Name: "osm", Extensions: []string{".osm"}, Sniff: sniffOSMXML, Read: readOSMXML}
)
