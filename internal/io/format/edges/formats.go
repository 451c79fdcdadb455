// Package edges reads and writes lists that have a row for each edge.
package edges

import "github.com/ppsp-pipe/ppsp/internal/io/format"

// The formats of this family.
var (
	NetworkX     = &format.Format{Name: "networkx", Sniff: sniffNetworkX, Read: readNetworkX}
	SNAP         = &format.Format{Name: "snap", Sniff: sniffSNAP, Read: readSNAP}
	Cedge        = &format.Format{Name: "cedge", Extensions: []string{".cedge"}, Read: readCedge}
	Graphalytics = &format.Format{Name: "graphalytics", Extensions: []string{".e"}, Read: readGraphalytics}
	CSV          = &format.Format{Name: "csv", Extensions: []string{".csv", ".tsv"}, Read: readEdgeList, Write: writeCSV}
	Plain        = &format.Format{Name: "edgelist", Extensions: []string{".el", ".wel"}, Guess: func(*format.Input) bool { return true }, Read: readEdgeList}
)
