package messages

import "math"

// Report ends a shard's round.
type Report struct {
	Searches []Progress // by search
	Meetings []Meeting
	Trails   []Trail
	Hops     []Hop  // of the Trails
	Pages    []Page // after an Export
	Bytes    int    // the search state that the shard holds
	Err      error  // ends the task
}

// Work returns the round's scans and relaxations, and the most that one goroutine
// had of them: all, unless each search had a goroutine of its own.
func (r *Report) Work(concurrentSides bool) (all, most int) {
	for i := range r.Searches {
		work := r.Searches[i].Scanned + r.Searches[i].Relaxed
		all += work
		most = max(most, work)
	}
	if !concurrentSides {
		return all, all
	}
	return all, most
}

// Progress is one search's part of a Report.
type Progress struct {
	Least   float64 // no key in the queue is lower; +Inf if it is empty
	SentAt  float64 // no scan that sent a message had a lower key; +Inf if none did
	Reached float64 // how far the round's buckets went, up to Theta
	RhoKey  float64 // about Step.Rho entries wait below this key

	Queued   int  // entries in the queue
	Deferred int  // arcs of scanned vertices that wait to be relaxed
	Scanned  int  // vertices
	Relaxed  int  // arcs
	Sent     int  // relaxations for other shards
	Late     int  // scanned vertices that a message improved, directly or not
	Cut      bool // the round ended at the quota, short of Theta
}

// Meeting is a path for a question, through Vertex.
type Meeting struct {
	Question, Vertex uint32
	Distance         float64
}

// Trail answers a Walk. Its hops are those of the Report from the End of the trail
// before up to this one's. Next is the vertex at which the walk left the shard, or
// None if it got to a root.
type Trail struct{ ID, End, Next uint32 }

// Hop is one step of a path: along Edge, to Vertex.
type Hop struct{ Vertex, Edge uint32 }

// PageSize is the most vertices in a Page.
const PageSize = 256

// Page is the labels that Search has for the vertices from First up to First+Count.
// Vertex v is at entry v mod PageSize of each array. Unlike the rest of a Report, the
// arrays are the receiver's to keep.
type Page struct {
	Search, First, Count uint32
	Labels               *[PageSize]Label
	// Parents is nil unless the task keeps them. A root's parent is None.
	Parents *[PageSize]uint32
	// Edges is the id of the edge from each parent. A shard leaves it nil, and a driver
	// may fill it for a reader that has no arcs.
	Edges *[PageSize]uint32
}

// Label is a tentative distance, as math.Float64bits gives it. The sign bit is the
// shard's own, and means nothing to a reader.
type Label uint64

// Distance returns the label's distance: +Inf for a vertex that was not reached.
func (l Label) Distance() float64 { return math.Float64frombits(uint64(l) &^ (1 << 63)) }
