package protocol

// Plan is how a batch will be solved. Its questions are the distinct pairs
// that need a search.
type Plan struct {
	Nodes        []Node
	Questions    []Question // each group's are together
	Groups       []Group    // in the order in which the input first needs them
	Cells        []Cell     // by input pair
	MostSearches int        // in any group
	InTurn       bool       // run one group at a time
	Algorithm    string     // the algorithms and methods in use
	Reasons      []string   // the plan in words, if asked for
}

// Node is a vertex of the query graph: a place where a search may start.
type Node struct {
	Vertex   uint32
	Backward bool
}

// Question is an edge of the query graph, between two Nodes. In a OneSided
// group, A is the root; otherwise it is the forward node.
type Question struct{ A, B uint32 }

// Shape is the way in which a group is solved.
type Shape uint8

// The shapes.
const (
	Single   Shape = iota // one question, by the single-pair algorithm
	Multi                 // a search from every node
	OneSided              // a search from one node
	Aimed                 // OneSided, guided toward its goals
)

// Group is the questions, Start up to End, that one Task answers.
type Group struct {
	Shape      Shape
	Start, End uint32
}

// Cell links an input pair to its question, or is one of the values below.
type Cell uint32

// Cells that need no search.
const (
	SameVertex Cell = None - iota
	Disconnected
	Foreign // a vertex is not in the graph
)
