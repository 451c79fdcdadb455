package snapshot

import "github.com/ppsp-pipe/ppsp/internal/core/layout"

// waySections stores the names of a map's roads. They change no distance, so an
// older reader may skip them.
func waySections(g *layout.Graph) ([]section, func() error) {
	w := &g.Ways
	return []section{
		array("wedg", &w.LastEdges), array("wids", &w.IDs), array("wflg", &w.Flags),
		array("wcls", &w.Classes), array("wnam", &w.Names), array("wref", &w.Refs), array("wsgn", &w.Signs),
		array("wtxt", &w.Text), array("wend", &w.TextEnds),
	}, w.Check
}
