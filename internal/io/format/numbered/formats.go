// Package numbered reads and writes the text formats of benchmarks and
// challenges, whose vertices are numbers.
package numbered

import "github.com/ppsp-pipe/ppsp/internal/io/format"

// The formats of this family.
var (
	DIMACS = &format.Format{
		Name: "dimacs", Extensions: []string{".gr", ".dimacs"}, Sniff: sniffDIMACS, Read: format.Fixed(readDIMACS), Write: writeDIMACS,
	}
	PACE         = &format.Format{Name: "pace", Sniff: sniffPACE, Read: format.Fixed(readPACE)}
	MatrixMarket = &format.Format{
		Name: "mtx", Extensions: []string{".mtx", ".mm"}, Sniff: sniffMatrixMarket, Read: format.Fixed(readMatrixMarket), Write: writeMatrixMarket,
	}
	PBBS   = &format.Format{Name: "pbbs", Extensions: []string{".adj"}, Sniff: sniffPBBS, Read: format.Fixed(readPBBS)}
	KONECT = &format.Format{Name: "konect", Sniff: sniffKONECT, Read: format.Fixed(readKONECT)}
	METIS  = &format.Format{
		Name: "metis", Extensions: []string{".graph", ".metis", ".mgraph"}, Guess: guessMETIS, Read: format.Fixed(readMETIS),
	}
	Algs4 = &format.Format{Name: "algs4", Guess: guessAlgs4, Read: format.Fixed(readAlgs4)}
)
