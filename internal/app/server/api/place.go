package api

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/danielgtaylor/huma/v2"

	"github.com/ppsp-pipe/ppsp/graph"
)

var errNotAPlace = errors.New(`give an id as a string, such as "17", or a point as an array of numbers, such as [7.42, 43.73]`)

// Place is where a path starts or ends: a vertex id, or a point to snap to a
// vertex. The zero Place is what any other JSON value decodes to.
type Place struct {
	id    *string
	point []float64
}

// UnmarshalJSON never fails: the complaint comes when the place is resolved,
// which knows where in the request it stands.
func (p *Place) UnmarshalJSON(text []byte) error {
	*p = Place{}
	var point []*float64
	if text[0] == '"' {
		return json.Unmarshal(text, &p.id)
	} else if json.Unmarshal(text, &point) != nil {
		return nil
	}
	for _, x := range point {
		if x == nil {
			p.point = nil
			break
		}
		p.point = append(p.point, *x)
	}
	return nil
}

// Schema documents the two forms. They are an extension so that huma does not
// check them, which it would do with a vaguer message than errNotAPlace.
func (Place) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{Extensions: map[string]any{"oneOf": []*huma.Schema{
		{Type: huma.TypeString, Description: "A vertex id"},
		{Type: huma.TypeArray, Items: &huma.Schema{Type: huma.TypeNumber}, Description: "A point; longitude comes first"},
	}}}
}

// end is a resolved Place.
type end struct {
	vertex graph.Vertex
	snap   *float64 // how far a point was from the vertex
}

func (q *query) resolve(p Place) (end, error) {
	switch {
	case p.id != nil:
		v, err := q.graph.Vertex(*p.id)
		return end{vertex: v}, err
	case p.point == nil:
		return end{}, errNotAPlace
	case q.locator == nil:
		return end{}, fmt.Errorf("%w, so give an id", graph.ErrNoCoordinates)
	}
	snap, err := q.locator.Snap(p.point...)
	return end{snap.Vertex, &snap.Distance}, err
}

// end resolves the place in a field, and keeps the first mistake in q.err.
func (q *query) end(field string, p Place) end {
	e, err := q.resolve(p)
	if err != nil && q.err == nil {
		q.err = invalid(field, err)
	}
	return e
}

// ends is end for a list.
func (q *query) ends(field string, places []Place) []end {
	ends := make([]end, len(places))
	for i := 0; i < len(places) && q.err == nil; i++ {
		var err error
		if ends[i], err = q.resolve(places[i]); err != nil {
			q.err = invalid(fmt.Sprintf("%s[%d]", field, i), err)
		}
	}
	return ends
}

func vertices(ends []end) []graph.Vertex {
	list := make([]graph.Vertex, len(ends))
	for i, e := range ends {
		list[i] = e.vertex
	}
	return list
}

// byVertex finds ends again, for results that come in an order of their own.
func byVertex(ends []end) map[graph.Vertex]end {
	index := make(map[graph.Vertex]end, len(ends))
	for _, e := range ends {
		if _, seen := index[e.vertex]; !seen {
			index[e.vertex] = e
		}
	}
	return index
}
