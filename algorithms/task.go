package algorithms

// Task is some searches and the questions between them: what one run of the
// shards and the coordinator solves. It has either several searches and their
// Pairs, or one search and its Goals.
//
// Every algorithm and method is a way to fill a Task, which a Planner does. The
// zero Task is ready to be filled, and filling it again reuses its memory. The
// fields are for drivers that carry a task to other processes. Their vertices are
// the graph's inner numbers.
type Task struct {
	Searches []Search
	Pairs    []Pair
	// Goals has the goals of one vertex next to each other.
	Goals []Goal
	// Targets is the number of questions that the Goals belong to.
	Targets int
	// Nearest, if not 0, ends the task once that many targets are final.
	Nearest int
	// Exhaust runs the search to Limit, whatever the distances of the goals.
	Exhaust bool
	// KeepLabels hands over every label before the task ends.
	KeepLabels bool
	// VertexLimit is above every vertex that the searches can reach, and no arc crosses it.
	VertexLimit uint32

	Policy
}

// Questions returns the number of pairs or targets.
func (t *Task) Questions() int { return len(t.Pairs) + t.Targets }

// LonePair reports whether the task is two searches and the pair between them.
func (t *Task) LonePair() bool { return len(t.Searches) == 2 }

// Policy is what the tasks of one call have in common.
type Policy struct {
	Rule    Rule
	Stepper Stepper
	Delta   float64 // 0 to adapt
	Rho     int     // 0 to adapt
	// Limit is the first value of every μ: only shorter paths are found.
	Limit float64
	// Parents keeps the parent of each label. Paths also follows the parents back
	// from each answer.
	Parents, Paths bool
	Off            Features

	InitialBucketWidth float64
	Arcs               int // of the whole graph, in one direction
	Bound              Bound
	// heuristic is behind CustomBound. It cannot leave the process.
	heuristic Heuristic
}

// Seed is a vertex at which a path may start or finish, and what it costs to get
// between there and the true end of the path. An end of a question is some seeds
// with distinct vertices; a plain vertex is one seed that costs nothing.
type Seed struct {
	Vertex uint32
	Cost   float64 // finite, and at least 0
	Length float64 // the second quantity that goes with Cost
}

// Search grows from its Roots, each of which starts with its cost as its label.
type Search struct {
	Roots    []Seed
	Backward bool
	// Lazy is the share of an arc's weight that is added to its tail's label to
	// give the key at which the arc is due: 1, 1/2, or 0 for at once.
	Lazy      float64
	Potential PotentialKind
	Targets   []Seed // where a search with a potential is heading
}

// Pair is a question between two searches. On a directed graph, A is the
// forward one.
type Pair struct{ A, B uint32 }

// Goal is a seed of the target of a question: a label at Vertex, plus Cost, is a
// distance for that question.
type Goal struct {
	Vertex, Question uint32
	Cost             float64
}

// PotentialKind says what a search adds to a label to get its key.
type PotentialKind uint8

// The kinds of potential.
const (
	NoPotential       PotentialKind = iota
	TargetPotential                 // the bound to the nearest target, as in A*
	BalancedPotential               // half of (bound to the target - bound from the root), as in BiD-A*
)

// Bound names the source of the lower bounds that make a potential.
type Bound uint8

// The bounds.
const (
	NoBound       Bound = iota
	LineBound           // the straight line
	LandmarkBound       // the triangle inequality on landmarks
	CustomBound         // a Heuristic
)

// Features is a set of optimizations, which a benchmark can turn off.
type Features uint8

// The optimizations.
const (
	LazyArcs        Features = 1 << iota // defer an arc until it is due
	DenseRounds                          // pull when the frontier is dense
	Memoization                          // keep each vertex's potential
	FreshBounds                          // compute a cheap potential again, in place of Memoization
	PullFirst                            // relax a vertex from its neighbours before scanning it
	SenderFilter                         // do not send what is no better than what was sent
	ConcurrentSides                      // run the two searches of a pair on different cores
)
