// Package messages holds what crosses a boundary in a round: the coordinator's
// Order, the Batches of relaxations between shards, and each shard's Report. It is
// for those who write a driver of their own; see package pipeline to answer queries.
//
// A message belongs to its sender, which reuses it. Receivers only read it.
// Vertices are the graph's inner numbers, and searches and questions are numbered
// as in the algorithms.Task.
package messages

import "math"

// None stands for no vertex.
const None = math.MaxUint32

// Order starts a round. Every shard gets the same one.
type Order struct {
	Steps  []Step   // by search
	Closed []uint32 // the questions that have become final since the last order
	Walks  []Walk
	// Local is nil unless the shards are in the coordinator's process.
	Local *LocalMemory
}

// LocalMemory is what shards in one process share in place of sending it. It is not
// a message: a driver that copies an Order to another process leaves it out.
type LocalMemory struct {
	// DenseLabels has a distance for each vertex during a dense step. Each shard
	// writes those of its own vertices in the Publish round, and may read any in the
	// Pull round after it.
	DenseLabels []float64
	// Done, once closed, lets a shard abandon a long round.
	Done <-chan struct{}
}

// Action is what a search does in a round, after it has applied its messages.
type Action uint8

// The actions.
const (
	Wait    Action = iota // nothing more
	Grow                  // scan up to Theta
	Publish               // copy the labels to LocalMemory, and empty the queue
	Pull                  // relax every unsettled vertex from the published labels
	Export                // hand over the labels, in Report.Pages
	Retire                // free the labels; the search is over
)

// Step is one search's part of an Order.
type Step struct {
	Action Action
	// Quota is the scans and relaxations after which a shard ends the round early.
	Quota int
	// Rho, if not 0, asks for Progress.RhoKey.
	Rho int
	// Theta is θ: this round scans the buckets that start at or below it.
	Theta float64
	// Stop is the prune bound: no key this high needs scanning, now or later.
	Stop float64
	// MuMax is μmax: no distance this high can help any open question.
	MuMax float64
	// Radius is the key below which the search has scanned everything.
	Radius float64
	// Floor divides the labels in a dense step. Vertices below it relax all their arcs
	// when they publish; the others wait to be pulled from.
	Floor float64
}

// Walk asks the owner of Vertex to follow the parents of Search from there, toward
// a root. The Trail that answers it has the same ID.
type Walk struct{ ID, Search, Vertex uint32 }
