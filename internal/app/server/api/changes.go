package api

import (
	"errors"
	"fmt"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/service"
)

// Changes closes and reweights edges. A closure wins over a new weight.
type Changes struct {
	Reweight      []NewWeight `json:"reweight,omitempty" doc:"New weights. One opens an edge that an update had closed."`
	Close         []Edge      `json:"close,omitempty" doc:"Edges to close"`
	CloseVertices []string    `json:"close_vertices,omitempty" doc:"Vertices whose edges all close"`
}

// Edge names the edges from one vertex to another.
type Edge struct {
	Source string `json:"source"`
	Target string `json:"target"`
	ID     int    `json:"edge,omitempty" minimum:"1" doc:"Picks one of several parallel edges, by id; the default is all of them"`
}

// NewWeight is an Edge and its weight.
type NewWeight struct {
	Edge
	Weight float64 `json:"weight" minimum:"0"`
}

func (c *Changes) count() int { return len(c.Reweight) + len(c.Close) + len(c.CloseVertices) }

// resolve returns the changes in the order of the fields.
func (c *Changes) resolve(q *service.Query) ([]graph.Change, error) {
	changes := make([]graph.Change, 0, c.count())
	var failed error
	vertex := func(id string) graph.Vertex {
		p, err := q.Find(id)
		if err != nil && failed == nil {
			failed = invalid(c.location(len(changes)), err)
		}
		return p.Vertex
	}
	for _, e := range c.Reweight {
		changes = append(changes, graph.SetWeight(vertex(e.Source), vertex(e.Target), e.Weight).OnlyEdge(e.ID))
	}
	for _, e := range c.Close {
		changes = append(changes, graph.CloseEdge(vertex(e.Source), vertex(e.Target)).OnlyEdge(e.ID))
	}
	for _, id := range c.CloseVertices {
		changes = append(changes, graph.CloseVertex(vertex(id)))
	}
	return changes, failed
}

// location returns where in the request the i-th resolved change stands.
func (c *Changes) location(i int) string {
	if i < len(c.Reweight) {
		return fmt.Sprintf("body.reweight[%d]", i)
	}
	i -= len(c.Reweight)
	if i < len(c.Close) {
		return fmt.Sprintf("body.close[%d]", i)
	}
	return fmt.Sprintf("body.close_vertices[%d]", i-len(c.Close))
}

// apply resolves the changes and gives them to use, and words the error.
func (c *Changes) apply(q *service.Query, use func(...graph.Change) error) error {
	changes, err := c.resolve(q)
	if err != nil || len(changes) == 0 {
		return err
	}
	err = use(changes...)
	if failed, ok := errors.AsType[*graph.ChangeError](err); ok {
		return invalid(c.location(failed.Index), failed.Err)
	}
	return err
}
