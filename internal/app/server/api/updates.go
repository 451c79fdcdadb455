package api

import (
	"bytes"
	"context"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/service"
	"github.com/ppsp-pipe/ppsp/internal/io/lists"
)

// IsUpdate reports whether the route with a pattern is one of those for updates.
func IsUpdate(pattern string) bool {
	return strings.HasSuffix(pattern, " /v1/updates") || pattern == "POST /v1/speeds"
}

// Stamp says which version of the graph an answer is about.
type Stamp struct {
	Version  uint64   `json:"version,omitempty" doc:"The number of updates that the graph has had, if any"`
	Warnings []string `json:"warnings,omitempty" doc:"What may be amiss with the request's changes or points"`
}

// Updated confirms an update.
type Updated struct {
	Applied int `json:"applied" doc:"The number of changes"`
	Stamp
}

func (s *handlers) update(ctx context.Context, in *body[Changes]) (*body[Updated], error) {
	return s.updateWith(ctx, func(q *service.Query) (int, error) { return in.Body.count(), in.Body.apply(ctx, q) })
}

type trafficFile struct {
	RawBody []byte `contentType:"text/csv"`
}

const csvType = "text/csv"

// takesCSV marks an operation whose body is not JSON.
func takesCSV(op huma.Operation) huma.Operation {
	op.RequestBody = &huma.RequestBody{Required: true, Content: map[string]*huma.MediaType{csvType: {Schema: &huma.Schema{Type: huma.TypeString}}}}
	return op
}

func (s *handlers) speeds(ctx context.Context, in *trafficFile) (*body[Updated], error) {
	return s.updateWith(ctx, func(q *service.Query) (int, error) {
		used, err := q.SpeedList(ctx, bytes.NewReader(in.RawBody), lists.Options{Name: "body"})
		if err != nil && ctx.Err() == nil {
			err = huma.Error422UnprocessableEntity(err.Error())
		}
		return used, err
	})
}

func (s *handlers) updateWith(ctx context.Context, edit func(*service.Query) (applied int, err error)) (*body[Updated], error) {
	var updated Updated
	var edited *service.Query
	var err error
	updated.Version, err = s.Update(ctx, func(q *service.Query) (err error) {
		edited = q
		updated.Applied, err = edit(q)
		return err
	})
	if err != nil {
		return nil, err
	}
	updated.Warnings = edited.ChangeWarnings(ctx)
	return &body[Updated]{updated}, nil
}

// ChangesInForce is how the graph differs from the one that was loaded.
type ChangesInForce struct {
	Version       uint64      `json:"version" doc:"The number of updates that the graph has had"`
	AddVertices   []NewVertex `json:"add_vertices" nullable:"false"`
	Add           []AddedEdge `json:"add" nullable:"false" doc:"With the weights that they were added with"`
	Reweight      []NewWeight `json:"reweight" nullable:"false"`
	Close         []Edge      `json:"close" nullable:"false"`
	CloseVertices []string    `json:"close_vertices" nullable:"false"`
}

// AddedEdge is an edge that an update has added.
type AddedEdge struct {
	NewWeight
	Length *float64 `json:"length,omitempty"`
}

func (s *handlers) changesInForce(context.Context, *struct{}) (*body[ChangesInForce], error) {
	q := s.Begin()
	list := ChangesInForce{
		Version: q.Version, AddVertices: []NewVertex{}, Add: []AddedEdge{},
		Reweight: []NewWeight{}, Close: []Edge{}, CloseVertices: []string{},
	}
	for _, d := range q.Graph.Differences() {
		edge := Edge{Source: d.Source, Target: d.Target, ID: d.Edge}
		switch d.Kind {
		case graph.VertexAdded:
			list.AddVertices = append(list.AddVertices, NewVertex{d.Source, d.Coordinates})
		case graph.EdgeAdded:
			added := AddedEdge{NewWeight: NewWeight{edge, d.Weight}}
			if q.HasLengths() {
				added.Length = new(d.Length)
			}
			list.Add = append(list.Add, added)
		case graph.EdgeReweighted:
			list.Reweight = append(list.Reweight, NewWeight{edge, d.Weight})
		case graph.EdgeClosed:
			list.Close = append(list.Close, edge)
		case graph.VertexClosed:
			list.CloseVertices = append(list.CloseVertices, d.Source)
		}
	}
	return &body[ChangesInForce]{list}, nil
}
