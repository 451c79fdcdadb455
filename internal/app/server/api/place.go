package api

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/danielgtaylor/huma/v2"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/service"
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
	if text[0] == '"' {
		return json.Unmarshal(text, &p.id)
	}
	var point []*float64
	if json.Unmarshal(text, &point) != nil {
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

func (q *query) resolve(p Place) (service.Place, error) {
	switch {
	case p.id != nil:
		return q.Find(*p.id)
	case p.point == nil:
		return service.Place{}, errNotAPlace
	case q.Dimensions() == 0:
		return service.Place{}, fmt.Errorf("%w, so give an id", graph.ErrNoCoordinates)
	}
	return q.Snap(p.point...)
}

// place resolves the place in a field, and keeps the first mistake in q.err.
func (q *query) place(field string, p Place) service.Place {
	found, err := q.resolve(p)
	q.complain(field, err)
	return found
}

// places is place for a list.
func (q *query) places(field string, list []Place) []service.Place {
	found := make([]service.Place, len(list))
	for i := 0; i < len(list) && q.err == nil; i++ {
		var err error
		found[i], err = q.resolve(list[i])
		if err != nil {
			q.complain(fmt.Sprintf("%s[%d]", field, i), err)
		}
	}
	return found
}

// id returns the id of a place's vertex, or else the id that was asked for.
func (q *query) id(p *service.Place) string {
	return cmp.Or(q.Graph.ID(p.Vertex), service.Shorten(p.Name))
}

// snapOf returns how far a point was from its vertex, or nil if none was snapped.
func snapOf(p *service.Place) *float64 {
	if !p.IsPoint || p.Err != nil {
		return nil
	}
	return new(p.Snap)
}
