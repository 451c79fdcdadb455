// Package csr reads and writes the compressed rows of the GAP and GBBS benchmarks.
package csr

import "github.com/ppsp-pipe/ppsp/internal/io/format"

// The formats of this family.
var (
	GBBS = &format.Format{Name: "gbbs", Extensions: []string{".bin"}, Sniff: sniffGBBS, Read: format.Fixed(readGBBS)}
	WSG  = &format.Format{
		Name: "wsg", Extensions: []string{".wsg"}, Sniff: sniffGAP, Read: format.Fixed(readGAP), Write: writeWSG,
	}
	SG = &format.Format{Name: "sg", Extensions: []string{".sg"}, Read: format.Fixed(readGAP), Write: writeSG}
)
