package api

import (
	"context"
	"errors"

	"github.com/ppsp-pipe/ppsp/graph"
)

// Direction says which way travel goes.
type Direction struct {
	Reverse bool `json:"reverse,omitempty" doc:"Travel towards the given sources. An answer still goes in the order of travel, so they are its targets."`
}

// IsochroneRequest asks for the areas near one or more sources.
type IsochroneRequest struct {
	Sources []Place   `json:"sources" minItems:"1" nullable:"false" doc:"Each place is measured from the nearest of these"`
	At      []float64 `json:"at" minItems:"1" maxItems:"20" nullable:"false" doc:"The limits of cost, each at least 0"`
	Direction
	Conditions
}

// Isochrones is a GeoJSON FeatureCollection.
type Isochrones struct {
	Type     string      `json:"type" enum:"FeatureCollection"`
	Features []Isochrone `json:"features" nullable:"false" doc:"One for each limit, in their order"`
	Stamp
}

// Isochrone is the GeoJSON Feature of one limit.
type Isochrone struct {
	Type       string       `json:"type" enum:"Feature"`
	Properties Limit        `json:"properties"`
	Geometry   MultiPolygon `json:"geometry"`
}

// Limit is the cost that an area lies within.
type Limit struct {
	Limit float64 `json:"limit"`
}

// MultiPolygon is a GeoJSON geometry.
type MultiPolygon struct {
	Type        string           `json:"type" enum:"MultiPolygon"`
	Coordinates [][][][2]float64 `json:"coordinates"`
}

func (s *handlers) isochrone(ctx context.Context, in *body[IsochroneRequest]) (*body[Isochrones], error) {
	r := &in.Body
	if err := s.CheckPairs(int64(len(r.Sources)), "sources"); err != nil {
		return nil, err
	}
	q := s.begin(ctx, r.Conditions, Detail{}, Choice{})
	q.Reverse = r.Reverse
	sources := q.places("body.sources", r.Sources)
	if r.MaxCost != nil {
		q.complain("body.max_cost", errors.New("an isochrone's limits are given in at"))
	}
	if q.err != nil {
		return nil, q.err
	}
	areas, err := q.Isochrones(ctx, sources, r.At)
	if errors.Is(err, graph.ErrNoCoordinates) {
		return nil, invalid("body.sources", err)
	}
	if err != nil {
		return nil, err
	}
	answer := Isochrones{Type: "FeatureCollection", Stamp: q.stamp}
	for _, area := range areas {
		answer.Features = append(answer.Features, Isochrone{"Feature", Limit{area.Limit}, MultiPolygon{"MultiPolygon", area.Polygons}})
	}
	return &body[Isochrones]{answer}, nil
}
