// Package places turns what a user gives as an endpoint, an id or a point, into
// a vertex, and a point into an edge. A Resolver belongs to one goroutine at a time.
package places

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/io/lists"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
	"github.com/ppsp-pipe/ppsp/loader"
)

// Place is an endpoint, and how the user gave it.
type Place struct {
	Vertex graph.Vertex // zero if the endpoint is bad
	// Name is what a list calls a point, or an id that is not in the graph.
	Name    string
	IsPoint bool
	Snap    float64 // from the point to Vertex
	Err     error   // what is wrong with a row of a list that was read with KeepGoing
}

// Resolver finds places in one graph. It indexes the coordinates only when it
// meets a point.
type Resolver struct {
	graph   *graph.Graph
	locator *graph.Locator
}

// NewResolver returns a Resolver for g and its versions.
func NewResolver(g *graph.Graph) *Resolver { return &Resolver{graph: g} }

// Stop reads an argument: an id, a point written @X,Y, or several of these
// joined by "|". Text that is the id of a vertex is never read any other way.
func (r *Resolver) Stop(text string) ([]Place, error) {
	if v, err := lists.Find(r.graph, []byte(text)); err == nil {
		return []Place{{Vertex: v}}, nil
	}
	var stop []Place
	for part := range strings.SplitSeq(text, "|") {
		p, err := r.argument(part)
		if err != nil {
			return nil, err
		}
		stop = append(stop, p)
	}
	return stop, nil
}

func (r *Resolver) argument(text string) (Place, error) {
	v, err := lists.Find(r.graph, []byte(text))
	if err == nil {
		return Place{Vertex: v}, nil
	}
	numbers, marked := strings.CutPrefix(text, "@")
	point, ok := ParsePoint(numbers)
	switch located := r.graph.Info().Dimensions > 0; {
	case marked && ok:
		return r.snap(Place{IsPoint: true}, point...)
	case marked && located:
		return Place{}, fmt.Errorf("%w; a point is written @X,Y, such as @7.42,43.73", err)
	case ok && len(point) > 1 && located:
		return Place{}, fmt.Errorf("%w; write a point as @%s, and alternatives as 'A|B'", err, text)
	case strings.Contains(text, ","):
		return Place{}, fmt.Errorf("%w; write alternatives as 'A|B'", err)
	}
	return Place{}, err
}

// ParsePoint reads numbers that have commas between them.
func ParsePoint(written string) ([]float64, bool) {
	var point []float64
	for number := range strings.SplitSeq(written, ",") {
		x, ok := text.ParseFloat([]byte(strings.TrimSpace(number)))
		if !ok {
			return nil, false
		}
		point = append(point, x)
	}
	return point, true
}

// Endpoint resolves an endpoint from a list. With an error, the Place still
// has its name.
func (r *Resolver) Endpoint(e lists.Endpoint) (Place, error) {
	p := Place{Vertex: e.Vertex, Name: e.Label, IsPoint: e.IsPoint}
	if !e.IsPoint {
		return p, nil
	}
	return r.snap(p, e.X, e.Y)
}

func (r *Resolver) snap(p Place, point ...float64) (Place, error) {
	var err error
	if r.locator == nil {
		if r.locator, err = graph.NewLocator(r.graph); errors.Is(err, graph.ErrNoCoordinates) {
			return p, fmt.Errorf("cannot snap a point: %w; give them with --coords", err)
		} else if err != nil {
			return p, err
		}
	}
	near, err := r.locator.Snap(point...)
	p.Vertex, p.Snap = near.Vertex, near.Distance
	return p, err
}

// List reads a list of one or more vertices or points. The error is a
// *loader.ParseError, as is the Err of a place.
func (r *Resolver) List(in io.Reader, opts lists.Options) ([]Place, error) {
	entries, err := lists.Vertices(in, r.graph, opts)
	if err != nil {
		return nil, err
	}
	if len(entries) == 0 {
		return nil, &loader.ParseError{File: opts.Name, Err: errors.New("the list holds no vertices")}
	}
	list := make([]Place, len(entries))
	for i, e := range entries {
		if e.Err != nil {
			list[i] = Place{Name: e.Label, IsPoint: e.IsPoint, Err: e.Err}
		} else if list[i], err = r.Endpoint(e.Endpoint); err != nil {
			list[i].Err = &loader.ParseError{File: opts.Name, Line: e.Line, Err: err}
			if !opts.KeepGoing || errors.Is(err, graph.ErrNoCoordinates) { // which is no fault of the row
				return nil, list[i].Err
			}
		}
	}
	return list, nil
}

// Vertices returns the vertex of each place.
func Vertices(list []Place) []graph.Vertex {
	vertices := make([]graph.Vertex, len(list))
	for i, p := range list {
		vertices[i] = p.Vertex
	}
	return vertices
}

// AnyPoint reports whether any place in the lists was given as a point.
func AnyPoint(lists ...[]Place) bool {
	return slices.ContainsFunc(slices.Concat(lists...), func(p Place) bool { return p.IsPoint })
}

// ByVertex groups places by their vertex, in their order. Points that snap to
// the same vertex stay apart, and a repeated id counts once.
func ByVertex(list []Place) map[graph.Vertex][]Place {
	groups := make(map[graph.Vertex][]Place, len(list))
	for _, p := range list {
		if p.IsPoint || !slices.Contains(groups[p.Vertex], p) {
			groups[p.Vertex] = append(groups[p.Vertex], p)
		}
	}
	return groups
}
