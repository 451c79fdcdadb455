package osrm

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/danielgtaylor/huma/v2"
	"github.com/paulmach/orb"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/ways"
	"github.com/ppsp-pipe/ppsp/internal/road/steps"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// stepList is empty unless the request has steps=true.
type stepList []step

// Schema implements huma.SchemaProvider. The empty list keeps the type that it was released
// with, for clients that were generated from the document.
func (stepList) Schema(schemas huma.Registry) *huma.Schema {
	return &huma.Schema{Type: huma.TypeArray, Items: &huma.Schema{}, AnyOf: []*huma.Schema{
		{Type: huma.TypeArray, Items: &huma.Schema{Type: huma.TypeString}, MaxItems: new(0), Description: "Without steps=true"},
		{Type: huma.TypeArray, Items: schemas.Schema(reflect.TypeFor[step](), true, ""), Description: "With steps=true"},
	}}
}

type step struct {
	Cost
	Name          string         `json:"name"`
	Ref           string         `json:"ref,omitempty"`
	Destinations  string         `json:"destinations,omitempty"`
	Mode          string         `json:"mode"`
	Geometry      *geometry      `json:"geometry"`
	Maneuver      maneuver       `json:"maneuver"`
	Intersections []intersection `json:"intersections"`
}

type maneuver struct {
	Type          string    `json:"type"`
	Modifier      string    `json:"modifier,omitempty"`
	Exit          int       `json:"exit,omitempty"`
	Location      orb.Point `json:"location"`
	BearingBefore int       `json:"bearing_before"`
	BearingAfter  int       `json:"bearing_after"`
}

type intersection struct {
	Location orb.Point `json:"location"`
	Bearings []int     `json:"bearings"`
	Entry    []bool    `json:"entry"`
	In       *int      `json:"in,omitempty"`
	Out      *int      `json:"out,omitempty"`
}

// steps returns the directions for one leg.
func (q *request) steps(r *pipeline.Result, hops []steps.Hop) []step {
	var list []step
	for _, s := range steps.Find(layout.Of(q.Graph), hops) {
		stretch := pipeline.Result{Path: r.Path[s.Start : s.End+1], Edges: r.Edges[s.Start:s.End]}
		m := maneuver{
			Type: string(s.Kind), Modifier: string(s.Side), Exit: s.Exit, Location: q.location(r.Path[s.Start]),
			BearingBefore: degrees(s.Before), BearingAfter: degrees(s.After),
		}
		list = append(list, step{
			Cost: q.cost(s.Weight, s.Length), Name: s.Way.Name, Ref: s.Way.Ref, Destinations: s.Way.Signs, Mode: q.modeOn(s.Way),
			Geometry: &geometry{q.line(&stretch), q.precision}, Maneuver: m, Intersections: q.intersections(&s, m, hops),
		})
	}
	return list
}

func degrees(bearing float64) int { return int(math.Round(bearing)) % 360 }

// intersections returns that of a step's maneuver, and the junctions that the step then passes.
func (q *request) intersections(s *steps.Step, m maneuver, hops []steps.Hop) (list []intersection) {
	switch s.Kind {
	case steps.Depart:
		list = append(list, intersection{Location: m.Location, Bearings: []int{m.BearingAfter}, Entry: []bool{true}, Out: new(0)})
	case steps.Arrive:
		return []intersection{{Location: m.Location, Bearings: []int{degrees(s.Before + 180)}, Entry: []bool{true}, In: new(0)}}
	}
	g := layout.Of(q.Graph)
	for at := max(s.Start, 1); at < s.End; at++ {
		in, out := hops[at-1], hops[at]
		branches := steps.Branches(g, out.Tail)
		if at > s.Start && (len(branches) <= 2 || in.Head != out.Tail) {
			continue
		}
		crossing := intersection{Location: q.location(graph.Vertex(g.Ref(out.Tail)))}
		if at == s.Start {
			crossing.Location = m.Location // A U-turn at a stop is not at a vertex.
		}
		for i, b := range branches {
			crossing.Bearings = append(crossing.Bearings, degrees(b.Bearing))
			crossing.Entry = append(crossing.Entry, b.Open && (b.Head != in.Tail || b.Head == out.Head))
			if b.Head == in.Tail {
				crossing.In = new(i)
			}
			if b.Head == out.Head {
				crossing.Out = new(i)
			}
		}
		list = append(list, crossing)
	}
	return list
}

func (q *request) modeOn(way ways.Way) string {
	switch {
	case way.Is(ways.Ferry) && way.Class == "ferry":
		return "ferry"
	case way.Is(ways.Ferry):
		return "train"
	case way.Is(ways.Pushed):
		return "pushing bike"
	}
	return cmp.Or(modeOf(q.Graph), "driving")
}

// summary names the two roads on which a leg runs farthest, in the order of travel.
func (q *request) summary(hops []steps.Hop) string {
	var names []string
	metres := make(map[string]float64)
	for _, hop := range hops {
		way := layout.Of(q.Graph).Ways.Of(hop.Edge)
		name := cmp.Or(way.Name, way.Ref)
		if _, seen := metres[name]; !seen && name != "" {
			names = append(names, name)
		}
		metres[name] += hop.Length
	}
	longest := slices.SortedStableFunc(slices.Values(names), func(a, b string) int { return cmp.Compare(metres[b], metres[a]) })
	longest = longest[:min(len(longest), 2)]
	return strings.Join(slices.DeleteFunc(names, func(name string) bool { return !slices.Contains(longest, name) }), ", ")
}
