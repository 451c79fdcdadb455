package api

import (
	"context"
	"fmt"
	"runtime"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/service"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/results"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// FlowRequest asks what load some trips put on the edges.
type FlowRequest struct {
	Trips    []Demand `json:"trips" nullable:"false"`
	Geometry bool     `json:"geometry,omitempty" doc:"Add each edge's course as a GeoJSON LineString"`
	Conditions
}

// Demand is some trips between two places.
type Demand struct {
	Source Place    `json:"source"`
	Target Place    `json:"target"`
	Count  *float64 `json:"count,omitempty" minimum:"0" doc:"The number of trips; 1 by default"`
}

// Flow is the load on the edges.
type Flow struct {
	Edges    []EdgeFlow `json:"edges" nullable:"false" doc:"Each direction of an edge that carries some load"`
	Routed   float64    `json:"routed" doc:"The number of trips that were loaded"`
	Unrouted float64    `json:"unrouted" doc:"The number that have no route, or none within max_cost"`
	Stamp
}

// EdgeFlow is the load on one direction of an edge.
type EdgeFlow struct {
	Edge     int         `json:"edge" doc:"The position in the input, from 1"`
	EdgeID   string      `json:"edge_id,omitempty" doc:"The file's own id, if it was read with a column of them"`
	Source   string      `json:"source"`
	Target   string      `json:"target"`
	Flow     float64     `json:"flow" doc:"A trip that starts or ends along the edge counts for the share that it travels"`
	Geometry *LineString `json:"geometry,omitempty"`
}

func (s *handlers) flow(ctx context.Context, in *body[FlowRequest]) (*body[Flow], error) {
	r := &in.Body
	if err := s.CheckPairs(int64(len(r.Trips)), "trips"); err != nil {
		return nil, err
	}
	q := s.begin(ctx, r.Conditions, Detail{}, Choice{})
	if r.Geometry && q.Dimensions() < 2 {
		q.complain("body.geometry", graph.ErrNoCoordinates)
	}
	questions := make([]service.Question, len(r.Trips))
	for i := 0; i < len(r.Trips) && q.err == nil; i++ {
		trip, field := r.Trips[i], fmt.Sprintf("body.trips[%d]", i)
		questions[i] = service.Question{From: q.place(field+".source", trip.Source), To: q.place(field+".target", trip.Target), Trips: 1}
		if trip.Count != nil {
			questions[i].Trips = *trip.Count
		}
	}
	if q.err != nil {
		return nil, q.err
	}
	flow, err := q.Flow(ctx, service.QuestionsOf(questions), func(err error) error { return err })
	if err != nil {
		return nil, err
	}
	answer := Flow{Edges: make([]EdgeFlow, len(flow.Edges)), Routed: flow.Routed, Unrouted: flow.Unrouted, Stamp: q.stamp}
	for i, f := range flow.Edges {
		answer.Edges[i] = q.edgeFlow(f, r.Geometry)
	}
	return &body[Flow]{answer}, nil
}

func (q *query) edgeFlow(f pipeline.EdgeFlow, drawn bool) EdgeFlow {
	defer runtime.KeepAlive(q.Graph)
	answer := EdgeFlow{Edge: f.Edge, Source: q.Graph.ID(f.Source), Target: q.Graph.ID(f.Target), Flow: f.Flow}
	if ids := q.edgeIDs([]int{f.Edge}); ids != nil {
		answer.EdgeID = ids[0]
	}
	if !drawn {
		return answer
	}
	if course := results.Course(layout.Of(q.Graph), uint32(f.Edge), layout.Ref(f.Source).Index(), layout.Ref(f.Target).Index()); course != nil {
		answer.Geometry = &LineString{"LineString", course}
	}
	return answer
}
