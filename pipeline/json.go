package pipeline

import (
	"encoding/json"

	"github.com/ppsp-pipe/ppsp/graph"
)

// JSON returns the result as an object with the fields that the command and the
// server give: "source", "target", "distance", which is null unless "status" is
// "ok", and where they apply "error", "length", "path" and "edges". Vertices go
// by their ids in g.
//
// Write the object as it is, or make it a field of a value for json.Marshal. That
// refuses a Result itself, since only the graph knows the id of a vertex.
func (r Result) JSON(g *graph.Graph) json.RawMessage {
	object := struct {
		Source   string   `json:"source"`
		Target   string   `json:"target"`
		Distance *float64 `json:"distance"`
		Status   Status   `json:"status"`
		Error    string   `json:"error,omitzero"`
		Length   float64  `json:"length,omitzero"`
		Path     []string `json:"path,omitzero"`
		Edges    []int    `json:"edges,omitzero"`
	}{Source: g.ID(r.Source), Target: g.ID(r.Target), Status: r.Status, Edges: r.Edges}
	if r.Status == OK {
		object.Distance, object.Length = &r.Distance, r.Length
	}
	if r.Err != nil {
		object.Error = r.Err.Error()
	}
	for _, v := range r.Path {
		object.Path = append(object.Path, g.ID(v))
	}
	encoded, _ := json.Marshal(object) // The numbers of a path are finite, so it cannot fail.
	return encoded
}
