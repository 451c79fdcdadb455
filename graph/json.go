package graph

import "errors"

// MarshalJSON always fails, where package json would otherwise write {}. Only
// the graph knows the id of a vertex.
func (Vertex) MarshalJSON() ([]byte, error) {
	return nil, errors.New("a Vertex has no id without its graph; encode Graph.ID of it, or for a result use pipeline.Result.JSON")
}
