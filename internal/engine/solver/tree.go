package solver

import "iter"

// Tree is the shortest paths between one end, its root, and every vertex. It is
// safe for concurrent use.
type Tree interface {
	// Distance includes the cost of the seed. It is +Inf where there is no path. A
	// distance of Options.Limit or more may be too high.
	Distance(v uint32) float64
	// Parent returns the step from v toward the root, and false if the path of v
	// starts at v itself. It needs a v with a path, and Options.Paths,
	// Options.Lengths or a root of several seeds.
	Parent(v uint32) (Hop, bool)
	// Reached yields the vertices that have a finite Distance, in any order.
	Reached() iter.Seq[uint32]
}
