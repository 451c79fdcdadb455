package layout

// History tells how a version was made from the graph as it was built, whose
// History is nil. It is a chain with a link for each Apply, as far back as the last
// that lowered a weight, and no further than mostLinks.
type History struct {
	before  *History
	links   int
	lowered bool // this Apply did, or an earlier one
}

// mostLinks keeps a server that only ever closes edges from growing.
const mostLinks = 1 << 10

func (h *History) then(lowers bool) *History {
	if lowers || h == nil || h.links == mostLinks {
		return &History{lowered: lowers || h != nil && h.lowered}
	}
	return &History{h, h.links + 1, h.lowered}
}

// NoLighterThan reports whether the version is known to be old, or made from it
// without lowering a weight, so that a lower bound on old holds on it. Both are
// versions of one graph.
func (h *History) NoLighterThan(old *History) bool {
	if old == nil {
		return h == nil || !h.lowered
	}
	for h != nil && h != old {
		h = h.before
	}
	return h != nil
}
