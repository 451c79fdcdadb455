package snapshot

import "github.com/ppsp-pipe/ppsp/internal/core/layout"

// families lists what a snapshot stores besides its summary and origin. A new
// family is one function, in a file of its own, and one line here.
//
// An older reader skips a section whose tag starts with a lower-case letter, and
// refuses the file for any other. So give a capital to what changes the answers.
var families = []family{
	vertexSections,
	arcSections,
	partSections,
	detailSections,
	waySections,
	ruleSections,
}

// A family ties some sections to their places in g. Writing takes the bytes from
// there, and leaves out a section that is empty. Reading points each place at the
// file's bytes, and leaves it alone if the file lacks the section.
//
// Finish may be nil. Reading calls it once g has passed its own Check, and the
// families above have finished. It must check what it has read before it hands
// that to g, as a file can hold anything.
type family func(g *layout.Graph) (sections []section, finish func() error)

func vertexSections(g *layout.Graph) ([]section, func() error) {
	return []section{
		array("INDX", &g.Index), array("POSN", &g.Position),
		array("COMP", &g.Components.Starts), array("CNUM", &g.Components.Numbers),
		array("IDNU", &g.IDs.Numbers), array("IDTX", &g.IDs.Text), array("IDEN", &g.IDs.Ends),
	}, nil
}

// arcSections leaves out the arrays that In shares with Out.
func arcSections(g *layout.Graph) ([]section, func() error) {
	sections := []section{
		array("OOFF", &g.Out.Offsets), array("OHED", &g.Out.Heads), numbers("OWGT", &g.Out.Weights), array("OEDG", &g.Out.Edges),
		array("CORD", &g.Geometry.Coords), numbers("LMRK", &g.Landmarks.Distances), numbers("LENG", &g.Lengths),
	}
	if g.Directed {
		sections = append(sections, array("IEDG", &g.In.Edges))
	}
	if !g.Symmetric {
		sections = append(sections, array("IOFF", &g.In.Offsets), array("IHED", &g.In.Heads), numbers("IWGT", &g.In.Weights))
	}
	return sections, nil
}

func partSections(g *layout.Graph) ([]section, func() error) {
	return []section{record("PART", &g.Part)}, nil
}

func detailSections(g *layout.Graph) ([]section, func() error) {
	shapes, names := &g.Details.Shapes, &g.Details.Names
	return []section{
		array("shpt", &shapes.Values), array("shen", &shapes.Ends),
		array("ENTX", &names.Values), array("ENEN", &names.Ends),
	}, g.Details.Check
}
