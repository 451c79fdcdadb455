package pipeline

import (
	"errors"
	"fmt"
	"runtime"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/road/steps"
	"github.com/ppsp-pipe/ppsp/internal/road/turns"
)

// Step is one line of directions: a maneuver, and the stretch up to the next.
type Step struct {
	// Instruction says it in English: "Turn left onto High Street".
	Instruction string
	// Maneuver is "depart", "turn", "continue", "new name", "end of road", "fork",
	// "merge", "on ramp", "off ramp", "roundabout", "exit roundabout",
	// "notification" (a ferry, or pushing a bicycle, begins or ends) or "arrive".
	Maneuver string
	// Side is "left" or "right", either of them after "slight " or "sharp ",
	// "straight" or "uturn". It is "" to depart and to arrive.
	Side string
	Exit int // of a roundabout, from 1; otherwise 0

	Street, Ref string // the road's name and number, if the graph is a map
	// Distance is the step's share of the result's, which on a map is seconds.
	// Length is in metres, or off the Earth in the unit of the coordinates.
	Distance, Length float64
	// The step runs from Path[Start] to Path[End] of its result.
	Start, End int
}

// Steps returns the directions for a result that has a path, and none for a
// result whose Status is not OK. g is the version of the graph that answered, and
// must have coordinates in two dimensions.
func Steps(g *graph.Graph, r Result) ([]Step, error) {
	defer runtime.KeepAlive(g)
	arrays := layout.Of(g)
	switch {
	case arrays == nil:
		return nil, layout.ErrNoGraph
	case arrays.Geometry.Dims != 2:
		return nil, fmt.Errorf("directions need an x and a y for each vertex: %w", graph.ErrNoCoordinates)
	case arrays.Part.Count > 0:
		return nil, errors.New("directions need the whole graph, and this one is in parts")
	case r.Status != OK:
		return nil, nil
	}
	hops, ok := steps.Trace(arrays, turns.NewTolls(arrays), r.Path, r.Edges, r.Distance)
	if !ok {
		return nil, fmt.Errorf("%w: directions need a path in this version of the graph; ask WithPaths", ErrBadOption)
	}
	var list []Step
	for _, s := range steps.Find(arrays, hops) {
		list = append(list, Step{
			Instruction: s.Instruction(), Maneuver: string(s.Kind), Side: string(s.Side), Exit: s.Exit,
			Street: s.Way.Name, Ref: s.Way.Ref, Distance: s.Weight, Length: s.Length, Start: s.Start, End: s.End,
		})
	}
	return list, nil
}
