// Package protocol holds the layouts of what the planner, the coordinator and
// the shards hand each other. The public packages seal them, so they stay free
// to change. Vertices are indexes of a layout.Graph.
//
// A value belongs to one goroutine at a time, except that every shard may read
// a Task, and an Order during its round.
package protocol

import "math"

// None stands for no vertex.
const None = math.MaxUint32

// Task is what the engine solves in one run: either several searches and the
// Pairs between them, or one search and its Goals.
type Task struct {
	Searches []Search
	Pairs    []Pair
	// Goals are distinct vertices. Goal i counts as pair i.
	Goals []uint32
	// Nearest, if not 0, ends the task once that many goals are final.
	Nearest int
	// Exhaust runs the search to Limit whatever the goals' distances.
	Exhaust bool
	// Keep hands over every label before the task ends.
	Keep bool
	// Span is one past the highest vertex that the searches can reach.
	Span uint32

	Policy
}

// Policy is what the tasks of one call have in common.
type Policy struct {
	Rule    uint8   // an algorithms.Rule
	Stepper uint8   // an algorithms.Stepper
	Delta   float64 // 0 to adapt
	Rho     int     // 0 to adapt
	// Limit is the first value of every μ: only shorter paths are found.
	Limit float64
	Paths bool
	Off   Features

	Grain float64 // the graph's layout.Profile.Grain
	Arcs  int     // the graph's arcs in one direction
	Bound Bound
	// Custom is the user's heuristic. It cannot leave the process.
	Custom func(from, to uint32) float64
}

// Search grows from its Roots.
type Search struct {
	Roots    []uint32
	Backward bool
	// Lazy is the share of an arc's weight that is added to its tail's label to
	// give the key at which the arc is due: 1, 1/2, or 0 for at once.
	Lazy  float64
	Guide Guide
	Aims  []uint32 // where a guided search is heading
}

// Pair is a question between two searches. On a directed graph, A is the
// forward one.
type Pair struct{ A, B uint32 }

// Guide says what a search adds to a label to get its key.
type Guide uint8

// The guides.
const (
	Blind    Guide = iota // nothing
	Toward                // the bound to the nearest aim, as in A*
	Balanced              // half of (bound to the aim - bound from the root), as in BiD-A*
)

// Bound names the source of a guided search's lower bounds.
type Bound uint8

// The bounds.
const (
	NoBound Bound = iota
	LineBound
	LandmarkBound
	CustomBound
)

// Features is a set of optimizations, which a benchmark can turn off.
type Features uint8

// The optimizations.
const (
	LazyArcs     Features = 1 << iota // defer an arc until it is due
	DenseRounds                       // pull when the frontier is dense
	Memoization                       // keep each vertex's potential
	FreshBounds                       // compute a cheap potential again, in place of Memoization
	PullFirst                         // relax a vertex from its neighbours before scanning it
	SenderFilter                      // do not send what is no better than what was sent
	SharedMu                          // publish μ within a round
	SidesApart                        // run the two searches of a pair on different cores
)

// Questions returns the number of pairs or goals.
func (t *Task) Questions() int { return len(t.Pairs) + len(t.Goals) }

// LonePair reports whether the task is two searches and the pair between them.
func (t *Task) LonePair() bool { return len(t.Searches) == 2 }

// Answer is the outcome of one pair or goal.
type Answer struct {
	Distance float64
	// Meeting is the vertex where the best path was found, or None.
	Meeting uint32
	// Hops leads from Meeting back to the roots of searches A and B.
	Hops [2][]Hop
}

// Hop is one step of a path: along Edge, to Vertex.
type Hop struct{ Vertex, Edge uint32 }

// Outcome is what a task gives.
type Outcome struct {
	Answers []Answer // by pair or goal
	Pages   []Page   // with Task.Keep
	Counts  Counts
	Bytes   int // search state that the shards hold now
}

// Counts is the work done.
type Counts struct {
	Rounds, Scanned, Relaxed, Messages int64
	// Busiest sums, over the rounds, the scans and relaxations of the shard
	// that did most: the critical path.
	Busiest int64
}

// Add adds d to c.
func (c *Counts) Add(d Counts) {
	c.Rounds += d.Rounds
	c.Scanned += d.Scanned
	c.Relaxed += d.Relaxed
	c.Messages += d.Messages
	c.Busiest += d.Busiest
}
