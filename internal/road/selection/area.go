package selection

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// Area is one or more polygons, which may have holes and may overlap.
type Area struct{ polygons []*polygon }

// geoJSON is any GeoJSON object, as far as an Area needs it.
type geoJSON struct {
	Type        string          `json:"type"`
	Coordinates json.RawMessage `json:"coordinates"`
	Geometry    *geoJSON        `json:"geometry"`
	Geometries  []geoJSON       `json:"geometries"`
	Features    []geoJSON       `json:"features"`
}

// ParseArea reads the polygons of a GeoJSON object, or a bare ring of positions.
func ParseArea(text []byte) (*Area, error) {
	area := new(Area)
	var ring [][]float64
	var object geoJSON
	var err error
	if json.Unmarshal(text, &ring) == nil {
		err = area.addPolygon([][][]float64{ring})
	} else {
		err = json.Unmarshal(text, &object)
	}
	if err == nil && object.Type != "" {
		err = area.add(&object)
	}
	if err == nil && len(area.polygons) == 0 {
		err = errors.New("it holds none")
	}
	if err != nil {
		return nil, fmt.Errorf("a polygon is GeoJSON, or a ring such as [[7.41, 43.73], [7.42, 43.73], [7.42, 43.74]]: %w", err)
	}
	return area, nil
}

func (a *Area) add(object *geoJSON) error {
	var polygons [][][][]float64
	var err error
	switch object.Type {
	case "Polygon":
		polygons = make([][][][]float64, 1)
		err = json.Unmarshal(object.Coordinates, &polygons[0])
	case "MultiPolygon":
		err = json.Unmarshal(object.Coordinates, &polygons)
	case "Feature":
		if object.Geometry != nil {
			err = a.add(object.Geometry)
		}
	case "FeatureCollection", "GeometryCollection":
		for _, member := range slices.Concat(object.Features, object.Geometries) {
			err = cmp.Or(err, a.add(&member))
		}
	default:
		err = fmt.Errorf("a %q has no inside", object.Type)
	}
	for _, rings := range polygons {
		err = cmp.Or(err, a.addPolygon(rings))
	}
	return err
}

func (a *Area) addPolygon(rings [][][]float64) error {
	var sides []segment
	for _, ring := range rings {
		if len(ring) < 3 || slices.ContainsFunc(ring, func(position []float64) bool { return len(position) < 2 }) {
			return errors.New("a ring has at least three positions, each of at least two numbers")
		}
		for i, position := range ring {
			sides = append(sides, segment{orb.Point(position), orb.Point(ring[(i+1)%len(ring)])})
		}
	}
	if len(sides) > 0 {
		a.polygons = append(a.polygons, newPolygon(sides))
	}
	return nil
}

// inside returns the candidates of which some part lies in the area.
func (f *Finder) inside(area *Area, candidates iter.Seq[Arc]) []Arc {
	var arcs []Arc
	var line []float64
	for a := range candidates {
		line = f.appendLine(line[:0], a)
		if area.touches(line) {
			arcs = append(arcs, a)
		}
	}
	return arcs
}

func (a *Area) touches(line []float64) bool {
	for i := 2; i < len(line); i += 2 {
		s := segment{orb.Point(line[i-2:]), orb.Point(line[i:])}
		for _, p := range a.polygons {
			if p.touches(s) {
				return true
			}
		}
	}
	return false
}

type segment struct{ from, to orb.Point }

// side is positive for a point to the left of the segment's line, and negative to its right.
func (s segment) side(p orb.Point) float64 {
	return (s.to.X()-s.from.X())*(p.Y()-s.from.Y()) - (s.to.Y()-s.from.Y())*(p.X()-s.from.X())
}

func (s segment) bound() orb.Bound {
	return orb.Bound{
		Min: orb.Point{min(s.from.X(), s.to.X()), min(s.from.Y(), s.to.Y())},
		Max: orb.Point{max(s.from.X(), s.to.X()), max(s.from.Y(), s.to.Y())},
	}
}

// meets reports whether two segments have a point in common.
func (s segment) meets(t segment) bool {
	return s.side(t.from)*s.side(t.to) <= 0 && t.side(s.from)*t.side(s.to) <= 0 && s.bound().Intersects(t.bound())
}

// polygon keeps its sides in horizontal bands, so that testing a short segment looks
// at a few sides of a long border.
type polygon struct {
	bound orb.Bound
	bands [][]segment
}

// mostBands bounds the memory of a polygon whose sides each span all its bands.
const mostBands = 64

func newPolygon(sides []segment) *polygon {
	p := &polygon{bound: sides[0].bound(), bands: make([][]segment, min(len(sides), mostBands))}
	for _, s := range sides {
		p.bound = p.bound.Union(s.bound())
	}
	for _, s := range sides {
		bound := s.bound()
		for band := p.band(bound.Bottom()); band <= p.band(bound.Top()); band++ {
			p.bands[band] = append(p.bands[band], s)
		}
	}
	return p
}

func (p *polygon) band(y float64) int {
	share := (y - p.bound.Bottom()) / (p.bound.Top() - p.bound.Bottom())
	if math.IsNaN(share) {
		return 0
	}
	return int(max(0, min(1, share)) * float64(len(p.bands)-1))
}

// touches reports whether a segment starts inside the polygon or meets its border.
func (p *polygon) touches(s segment) bool {
	bound := s.bound()
	if !p.bound.Intersects(bound) {
		return false
	}
	for _, sides := range p.bands[p.band(bound.Bottom()) : p.band(bound.Top())+1] {
		if slices.ContainsFunc(sides, s.meets) {
			return true
		}
	}
	return p.contains(s.from)
}

// contains counts the sides that a ray to the east crosses: an odd number from inside.
func (p *polygon) contains(point orb.Point) bool {
	inside := false
	for _, s := range p.bands[p.band(point.Y())] {
		fromBelow, toBelow := s.from.Y() <= point.Y(), s.to.Y() <= point.Y()
		if fromBelow != toBelow && (s.side(point) > 0) == fromBelow {
			inside = !inside
		}
	}
	return inside
}
