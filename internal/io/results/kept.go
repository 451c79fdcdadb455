package results

import "slices"

// Kept is the cells that a place brings from its row of a list.
type Kept struct{ Cells []string }

// ownNames is what answers call their own columns and fields, in any format.
var ownNames = []string{
	"source", "target", "distance", "length", "status", "error", "path", "edges", "geometry",
	"source_name", "target_name", "source_snap", "target_snap",
}

// Keep adds columns for the Kept cells of each row's two places. It must come before
// the first row. A name that both have gets the prefix source_ or target_, and one that
// is still taken gets kept_.
func (w *Writer) Keep(ofSource, ofTarget []string) {
	taken := slices.Clone(ownNames)
	rename := func(names, others []string, prefix string) (free []string) {
		for _, name := range names {
			if slices.Contains(others, name) {
				name = prefix + name
			}
			for slices.Contains(taken, name) {
				name = "kept_" + name
			}
			taken = append(taken, name)
			free = append(free, name)
		}
		return free
	}
	w.kept[sourceKeys.side] = rename(ofSource, ofTarget, "source_")
	w.kept[targetKeys.side] = rename(ofTarget, ofSource, "target_")
}

// appendKept appends a place's kept cells, each after a comma. A cell is always text,
// since only its list knows whether 007 is a number.
func (e *encoder) appendKept(dst []byte, keys *endKeys, p *Place) []byte {
	for i, name := range e.kept[keys.side] {
		dst = e.appendKey(append(dst, ','), name)
		e.cell = e.cell[:0]
		if p.Kept != nil {
			e.cell = append(e.cell, p.Kept.Cells[i]...)
		}
		dst = e.appendTextValue(dst, e.cell)
	}
	return dst
}

func appendBothKept(dst []byte, from, to *endText) []byte {
	if len(from.kept)+len(to.kept) == 0 {
		return dst
	}
	return append(append(dst, from.kept...), to.kept...)
}
