// Package solver is the seam between the public engine and whatever answers its
// questions. A Solver answers pairs, tables, nearest targets and trees on one
// version of one graph. The sharded search is a Solver, and so is each index.
//
// Vertices are indexes of a layout.Graph. A Solver knows nothing of ids, points
// or turn rules: those reach it as an End.
package solver

import "context"

// Solver answers questions on one version of a graph. It is made for one call
// of the engine, with that call's Options, and serves one goroutine at a time.
//
// A method that returns no error has written every answer.
type Solver interface {
	// Pairs writes the answer from sources.At(i) to targets.At(i) as answer i. As
	// the work goes on it may call ready, from one goroutine at a time, to say
	// that the first count answers are written. ready may be nil.
	Pairs(ctx context.Context, sources, targets *Ends, out *Answers, ready func(count int)) error
	// Table prepares the columns of a table, once for all of its rows.
	Table(ctx context.Context, targets *Ends) (Table, error)
	// Nearest writes the answer from source to targets.At(i) as answer i, for at
	// least the k nearest targets. Any other may be given as having no path.
	Nearest(ctx context.Context, source End, targets *Ends, k int, out *Answers) error
	// Tree finds the way from root to every vertex, or with backward from every
	// vertex to root.
	Tree(ctx context.Context, root End, backward bool) (Tree, error)
}

// Table answers rows against the targets that it was prepared for.
type Table interface {
	// Rows writes the answer from sources.At(i) to target j as answer
	// i × targets + j.
	Rows(ctx context.Context, sources *Ends, out *Answers) error
}

// Options is what a call wants of each answer.
type Options struct {
	Paths   bool
	Lengths bool // the second quantity of the path that Paths would give
	// Limit is above every distance that is wanted, or +Inf. A solver may give a
	// longer one, or give it as having no path.
	Limit float64
}
