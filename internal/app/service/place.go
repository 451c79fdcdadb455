package service

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/io/lists"
	"github.com/ppsp-pipe/ppsp/internal/io/results"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
	"github.com/ppsp-pipe/ppsp/loader"
)

// Find returns the place with an id, however its accents are encoded. With an
// error, the place has the id as its name.
func (q *Query) Find(id string) (Place, error) {
	v, err := lists.Find(q.Graph, []byte(id))
	if err != nil {
		return Place{Name: id}, err
	}
	return Place{Vertex: v}, nil
}

// Stop reads an argument: an id, a point written @X,Y, or several of these
// joined by "|". Text that is the id of a vertex is never read any other way.
func (q *Query) Stop(written string) ([]Place, error) {
	whole, err := q.Find(written)
	if err == nil {
		return []Place{whole}, nil
	}
	var stop []Place
	for part := range strings.SplitSeq(written, "|") {
		p, err := q.argument(part)
		if err != nil {
			return nil, err
		}
		stop = append(stop, p)
	}
	return stop, nil
}

func (q *Query) argument(written string) (Place, error) {
	p, err := q.Find(written)
	if err == nil {
		return p, nil
	}
	numbers, marked := strings.CutPrefix(written, "@")
	point, isPoint := ParsePoint(numbers)
	located := q.Dimensions() > 0
	switch {
	case marked && isPoint:
		return q.Snap(point...)
	case marked && located:
		return p, fmt.Errorf("%w; a point is written @X,Y, such as @7.42,43.73", err)
	case isPoint && len(point) > 1 && located:
		return p, fmt.Errorf("%w; write a point as @%s, and alternatives as 'A|B'", err, written)
	case strings.Contains(written, ","):
		return p, fmt.Errorf("%w; write alternatives as 'A|B'", err)
	}
	return p, err
}

// ParsePoint reads numbers that have commas between them.
func ParsePoint(numbers string) ([]float64, bool) {
	var point []float64
	for number := range strings.SplitSeq(numbers, ",") {
		x, ok := text.ParseFloat([]byte(strings.TrimSpace(number)))
		if !ok {
			return nil, false
		}
		point = append(point, x)
	}
	return point, true
}

// List reads a list of one or more vertices or points. The error is a
// *loader.ParseError, as is the Err of a place.
func (q *Query) List(in io.Reader, options lists.Options) ([]Place, error) {
	entries, err := lists.Vertices(in, q.Graph, options)
	if err != nil {
		return nil, err
	}
	if len(entries) == 0 {
		return nil, &loader.ParseError{File: options.Name, Err: errors.New("the list holds no vertices")}
	}
	list := make([]Place, len(entries))
	ends := make([]listedEnd, len(entries))
	for i := range entries {
		ends[i] = listedEnd{&entries[i].Endpoint, entries[i].Line, entries[i].Err, &list[i]}
	}
	q.resolveAll(ends, options.Name)
	for i := range list {
		list[i].Kept = kept(entries[i].Kept)
		err := list[i].Err
		// A graph without coordinates is no fault of the row, so going on is no use.
		if err != nil && (!options.KeepGoing || errors.Is(err, graph.ErrNoCoordinates)) {
			return nil, err
		}
	}
	return list, nil
}

func kept(cells []string) *results.Kept {
	if cells == nil {
		return nil
	}
	return &results.Kept{Cells: cells}
}

// Vertices returns the vertex of each place.
func Vertices(places []Place) []graph.Vertex {
	vertices := make([]graph.Vertex, len(places))
	for i := range places {
		vertices[i] = places[i].Vertex
	}
	return vertices
}

// AnyPoint reports whether any place in the lists was given as a point.
func AnyPoint(lists ...[]Place) bool {
	for _, places := range lists {
		if slices.ContainsFunc(places, func(p Place) bool { return p.IsPoint }) {
			return true
		}
	}
	return false
}

// firstAt finds places again, for results that come in an order of their own.
func firstAt(places []Place) map[graph.Vertex]*Place {
	first := make(map[graph.Vertex]*Place, len(places))
	for i := range slices.Backward(places) {
		first[places[i].Vertex] = &places[i]
	}
	return first
}
