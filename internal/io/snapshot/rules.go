package snapshot

import (
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/rules"
)

// ruleSections stores turn rules under capitals, so that a reader that cannot obey them
// refuses the file. One that cannot snap to edges may still snap to vertices.
func ruleSections(g *layout.Graph) ([]section, func() error) {
	f := g.Rules.Flatten()
	sections := []section{
		array("TRUN", &f.Runs), array("TCST", &f.RunCosts), array("TBAR", &f.Barriers),
		array("TLOC", &f.Local), array("TPOC", &f.Pockets),
		array("TDLY", &f.Delays), array("TDLC", &f.DelayCosts), array("TANG", &f.Turning),
		array("snap", &f.SnapToEdges), array("shun", &f.Shunned),
	}
	return sections, func() (err error) {
		bounds := rules.Bounds{Vertices: g.Vertices, MaxCost: layout.MaxWeight}
		if len(f.Local)+len(f.Pockets)+len(f.Shunned) > 0 {
			bounds.LastEdge = g.Topology.LastEdge()
		}
		g.Rules, err = f.Rules(bounds)
		if err != nil || g.Rules == nil {
			return err
		}
		return g.CheckDirections()
	}
}
