package pipeline

import (
	"fmt"

	"github.com/ppsp-pipe/ppsp/graph"
)

// Pair is a question: how far is it from Source to Target?
type Pair struct{ Source, Target graph.Vertex }

// Status says what kind of answer a Result is.
type Status uint8

// The statuses.
const (
	Failed      Status = iota // see Result.Err
	OK                        // Distance is the length of a shortest path
	Unreachable               // there is no path
	OverMaxCost               // there is none within WithMaxCost, and there may be none at all
)

// String returns "error", "ok", "unreachable" or "over_max_cost".
func (s Status) String() string {
	if s > OverMaxCost {
		s = Failed
	}
	return [...]string{"error", "ok", "unreachable", "over_max_cost"}[s]
}

// MarshalText returns what String does.
func (s Status) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (s *Status) UnmarshalText(text []byte) error {
	for status := range OverMaxCost + 1 {
		if string(text) == status.String() {
			*s = status
			return nil
		}
	}
	return fmt.Errorf("unknown status %q", text)
}

// Result is the answer to a Pair.
type Result struct {
	Source, Target graph.Vertex
	// Distance is exact if the weights are whole numbers, and otherwise good to
	// a relative 1e-9. It is +Inf without a path, and NaN if Failed.
	Distance float64
	Status   Status
	// Err is why this pair Failed: it wraps graph.ErrUnknownVertex or ErrOverflow.
	Err error

	// With WithPaths, Path is the vertices from Source to Target, and Edges is the
	// ids of the edges between them. Which of several shortest paths it is may change
	// from call to call. Only turn rules make it pass a vertex twice. If an end is a
	// point along an edge, the path travels part of that edge.
	Path  []graph.Vertex
	Edges []int
	// With WithPaths or WithLengths, Length is the graph's second quantity, summed
	// along the path: the metres of the fastest route, say. It is 0 if the graph
	// has none.
	Length float64
}

// PairError is the error for one pair of a batch. The other pairs are answered.
type PairError struct {
	Index int // the pair's place in the input, from 0
	Err   error
}

func (e *PairError) Error() string { return fmt.Sprintf("pair %d: %v", e.Index+1, e.Err) }

// Unwrap returns the cause.
func (e *PairError) Unwrap() error { return e.Err }
