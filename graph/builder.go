package graph

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// Builder collects vertices and edges for a Graph. It keeps the first mistake
// and Build returns it, so calls need no checks of their own. The zero Builder
// is ready. A Builder is not safe for concurrent use.
type Builder struct {
	// Undirected makes each edge run both ways.
	Undirected bool
	// Geographic says that coordinates are longitude and latitude in degrees.
	// Otherwise they are Euclidean, in any number of dimensions.
	Geographic bool

	draft build.Draft
	err   error
}

// AddVertex adds a vertex if it is new, and sets its coordinates if any are
// given. A* needs coordinates for every vertex; they may be in any unit.
func (b *Builder) AddVertex(id string, coordinates ...float64) {
	slot := b.slot(id)
	if len(coordinates) == 0 {
		return
	}
	for _, x := range coordinates {
		if math.IsNaN(x) || math.IsInf(x, 0) {
			b.fail(fmt.Errorf("vertex %q: coordinate %v is not finite", id, x))
		}
	}
	if dims := b.draft.Dims; dims != 0 && dims != len(coordinates) {
		b.fail(fmt.Errorf("vertex %q has %d coordinates, but earlier ones have %d", id, len(coordinates), dims))
		return
	}
	b.draft.SetCoords(slot, coordinates...)
}

// AddEdge adds an edge, and its ends if they are new. Edges get the ids 1, 2,
// 3... in the order of the calls.
func (b *Builder) AddEdge(source, target string, weight float64) {
	if err := layout.CheckWeight(weight, ""); err != nil {
		b.fail(fmt.Errorf("edge %d, from %q to %q: %w", len(b.draft.Tails)+1, source, target, err))
	}
	b.draft.Add(b.slot(source), b.slot(target), weight)
}

// Build returns the graph, or the first mistake, and empties the builder.
func (b *Builder) Build() (*Graph, error) {
	b.draft.Directed = !b.Undirected
	if b.Geographic {
		b.draft.Metric = geo.GreatCircle
		b.checkDegrees()
	}
	draft, err := b.draft, b.err
	b.draft, b.err = build.Draft{}, nil
	if err != nil {
		return nil, err
	}
	g, err := draft.Build(context.Background())
	if err != nil {
		return nil, err
	}
	return (*Graph)(layout.Wrap(g)), nil
}

func (b *Builder) checkDegrees() {
	d := &b.draft
	if d.Dims != 0 && d.Dims != 2 {
		b.fail(fmt.Errorf("a geographic vertex has a longitude and a latitude, not %d coordinates", d.Dims))
	}
	for i := 0; i < len(d.Coords) && b.err == nil; i += 2 {
		if lon, lat := d.Coords[i], d.Coords[i+1]; math.Abs(lon) > 180 || math.Abs(lat) > 90 {
			b.fail(fmt.Errorf("vertex %q: %v, %v is not a longitude and a latitude", d.Names.ID(uint32(i/2)), lon, lat))
		}
	}
}

func (b *Builder) slot(id string) uint32 {
	if id == "" {
		b.fail(errors.New("a vertex id is empty"))
	}
	return b.draft.Names.Slot([]byte(id))
}

func (b *Builder) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}
