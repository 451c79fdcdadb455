// Package points reads points, and joins each to its nearest.
package points

import "github.com/ppsp-pipe/ppsp/internal/io/format"

// The formats of this family.
var (
	TSPLIB = &format.Format{
		Name: "tsplib", Extensions: []string{".tsp"}, Sniff: sniffTSPLIB, Takes: []string{"WithKNN"}, Read: format.Fixed(readTSPLIB),
	}
	Table = &format.Format{
		Name: "points", Sniff: sniffPoints, Takes: []string{"WithKNN", "WithIDColumn"}, Read: format.Fixed(readPoints),
	}
)
