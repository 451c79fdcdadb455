package solver

import "context"

// CloseFinder is a Solver that finds the targets near many sources without a table.
type CloseFinder interface {
	// Closest prepares to find, for each source, its k nearest targets that are under
	// Options.Limit. With backward the paths lead from the targets to the source. It
	// fails with an index.ErrTooLarge if so many are near that a Table is the better way.
	Closest(ctx context.Context, targets *Ends, k int, backward bool) (Closest, error)
}

// Closest answers sources against the targets that it was prepared for, at a cost that
// follows the matches. It serves one goroutine at a time.
type Closest interface {
	// Rows returns the matches of each source, the nearest first. Among targets at
	// one distance, the earlier comes first.
	Rows(ctx context.Context, sources *Ends) ([][]Match, error)
}

// Match is a target that is close to a source.
type Match struct {
	Target           int     // its place in the list of targets
	Distance, Length float64 // with the costs of the seeds; Length needs Options.Lengths
}

// LoadCounter is a Solver that adds up the trips along each arc without their paths.
type LoadCounter interface {
	// Loads returns an empty count.
	Loads() Loads
}

// Loads adds up trips. The route of a trip is one that Options.Paths would give, but
// for any loop of weight zero. It serves one goroutine at a time.
type Loads interface {
	// Add routes counts[i] trips from sources.At(i) to targets.At(i), and returns how
	// each went. A pair with no path, or none under Options.Limit, loads nothing.
	Add(ctx context.Context, sources, targets *Ends, counts []float64) ([]Trip, error)
	// Finish calls visit once for each arc with a load. The Loads is then spent.
	Finish(ctx context.Context, visit func(tail uint32, arc Hop, load float64)) error
}

// Trip is the route of one pair, without its arcs.
type Trip struct {
	Distance      float64 // +Inf if nothing was loaded
	Start, Finish uint32  // the vertices of the seeds that it takes
}
