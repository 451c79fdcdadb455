// Package messages holds what crosses a boundary in a round: the coordinator's
// order, the batches of relaxations between shards, and the shards' reports.
// It is for those who write a driver of their own; see package pipeline to
// answer queries. Vertices are the graph's inner numbers.
//
// A message belongs to its sender, which reuses it. Receivers only read it.
package messages

import (
	"math"

	"go.uber.org/atomic"
)

// None stands for no vertex.
const None = math.MaxUint32

// Order starts a round. Every shard gets the same one.
type Order struct {
	Steps  []Step   // by search
	Closed []uint32 // pairs that have become final
	Walks  []Walk   // paths to follow
	// Board is memory that the shards share, or nil if they share none.
	Board *Board
}

// Action is what a search does in a round, after it applies its messages.
type Action uint8

// The actions.
const (
	Wait    Action = iota
	Grow           // scan up to Theta
	Publish        // copy the labels to the Board, and empty the frontier
	Pull           // relax every unsettled vertex from the Board
	Harvest        // hand over the labels
	Retire         // free the labels
)

// Step is one search's part of an Order.
type Step struct {
	Action Action
	Quota  int     // scans and relaxations after which a shard ends its round
	Rho    int     // if not 0, report the key below which this many entries wait
	Theta  float64 // scan the keys up to this
	Stop   float64 // never scan a key this high
	Bound  float64 // μmax: never send a distance this high
	Radius float64 // every label up to this is final
	Floor  float64 // in a dense step, the labels below this push and the rest are pulled from
	// If μ falls during the round, Theta falls to μ - Opposite, but not below
	// Level.
	Level, Opposite float64
}

// Board is written by shards during a round.
type Board struct {
	// Mu is the best distance so far of a task with one question, when ShareMu.
	Mu      atomic.Float64
	ShareMu bool
	// Bell ends a round early. When the two sides of a pair run apart on one shard,
	// the first to do its quota rings it, so that its core does not sit idle.
	Bell atomic.Bool
	// Labels is the published frontier, by vertex. Each shard writes its own
	// vertices in a Publish round, and reads any in the Pull round after it.
	Labels []float64
	// Done, once closed, lets a shard abandon a long round.
	Done <-chan struct{}
}

// Walk asks the owner of Vertex to follow a search's parents from it.
type Walk struct{ ID, Search, Vertex uint32 }

// Report ends a shard's round.
type Report struct {
	Searches []Progress // by search
	Meetings []Meeting
	Trails   []Trail
	Hops     []Hop // of the Trails
	Pages    []Page
	Bytes    int // search state held
	Err      error
}

// Work returns the round's scans and relaxations, and the most that one goroutine
// had of them: all, unless the searches ran apart.
func (r *Report) Work(apart bool) (all, most int) {
	for i := range r.Searches {
		work := r.Searches[i].Scanned + r.Searches[i].Relaxed
		all, most = all+work, max(most, work)
	}
	if !apart {
		most = all
	}
	return all, most
}

// Progress is one search's part of a Report.
type Progress struct {
	Least   float64 // the least queued key, deferred arcs included
	SentAt  float64 // no message of this round was sent at a lower key
	Reached float64 // the highest key that this round was ready to scan
	RhoKey  float64 // see Step.Rho

	Queued, Deferred int // entries in the queue, and the arcs deferred in them
	Scanned, Relaxed int
	Sent             int
	Late             int  // scanned vertices that a message improved, directly or not
	Cut              bool // the quota ended the round
}

// Meeting is a path for a pair, through Vertex.
type Meeting struct {
	Pair, Vertex uint32
	Distance     float64
}

// Trail answers a Walk with Report.Hops from the previous Trail's End up to
// this one's. Next is where the walk left the shard, or None at a root.
type Trail struct{ ID, End, Next uint32 }

// Hop is one step of a path: along Edge, to Vertex.
type Hop struct{ Vertex, Edge uint32 }

// Relaxation offers Vertex the label Distance, by an arc from Parent.
type Relaxation struct {
	Vertex, Parent uint32
	Distance       float64
}

// Batch is what one shard sends another in a round.
type Batch struct {
	Sender, Receiver int
	Items            []Relaxation
	Runs             []Run
}

// To returns the number of the shard that must get the batch in the next round.
func (b *Batch) To() int { return b.Receiver }

// Run says that a Batch's Items, from the previous Run's End up to this one's,
// belong to Search.
type Run struct{ Search, End uint32 }

// PageSize is the most vertices whose labels are allocated together.
const PageSize = 256

// Label is the bits of a tentative distance, which order as the distances do,
// with the sign bit used for Scanned.
type Label = uint64

// Scanned is set in a Label once its vertex has been scanned at that distance.
const Scanned Label = 1 << 63

// Distance returns the distance in a label.
func Distance(l Label) float64 { return math.Float64frombits(l &^ Scanned) }

// Page is the labels of vertices First up to First+Count. Vertex v is at entry
// v mod PageSize.
type Page struct {
	Search, First, Count uint32
	Labels               *[PageSize]Label
	Parents              *[PageSize]uint32 // nil unless the task wants paths
	// Edges names the edge from each parent, for a reader that has no arcs.
	Edges *[PageSize]uint32
}
