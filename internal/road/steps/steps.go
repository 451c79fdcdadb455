// Package steps turns a path into directions: a short list of maneuvers, each
// with the road that it leads onto.
//
// A step begins only where a traveller could go wrong or would want to be told: a
// bend is not a step, and nor is a side road that is passed. maneuver.go judges each
// junction alone, and collapse.go then joins maneuvers that a person sees as one.
// The words for kinds and sides are those of OSRM's API.
//
// The functions only read the graph, so any goroutine may call them.
package steps

import (
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/ways"
)

// Kind is what a traveller does at the start of a step.
type Kind string

// The kinds of maneuver.
const (
	Depart         Kind = "depart"
	Turn           Kind = "turn"
	Continue       Kind = "continue" // a turn that stays on the same road
	NewName        Kind = "new name"
	EndOfRoad      Kind = "end of road"
	Fork           Kind = "fork"
	Merge          Kind = "merge"
	OnRamp         Kind = "on ramp"
	OffRamp        Kind = "off ramp"
	Roundabout     Kind = "roundabout"
	ExitRoundabout Kind = "exit roundabout" // only if the route began on it
	Notification   Kind = "notification"    // a ferry, or pushing a bicycle, begins or ends
	Arrive         Kind = "arrive"
)

// Side is the direction of a maneuver.
type Side string

// The sides.
const (
	UTurn       Side = "uturn"
	SharpLeft   Side = "sharp left"
	Left        Side = "left"
	SlightLeft  Side = "slight left"
	Straight    Side = "straight"
	SlightRight Side = "slight right"
	Right       Side = "right"
	SharpRight  Side = "sharp right"
)

// Step is a maneuver, and the stretch of the path up to the next.
type Step struct {
	Kind Kind
	Side Side // "" to depart and to arrive
	Exit int  // of a roundabout, from 1; 0 if the route ends on it
	// Way is the road that the maneuver leads onto.
	Way ways.Way
	// Start and End are places in the path: the step covers the hops from Start up to End.
	Start, End     int
	Weight, Length float64
	// Before and After are the compass bearings into and out of the maneuver, in degrees.
	Before, After float64

	from  ways.Way // the road that the maneuver leaves
	angle float64  // of the turn, in degrees; positive to the right
}

// Find returns the steps of a path. The first departs and the last arrives. The
// graph must have coordinates in two dimensions.
func Find(g *layout.Graph, hops []Hop) []Step {
	r := newRoute(g, hops)
	if len(hops) == 0 {
		return []Step{{Kind: Depart}, {Kind: Arrive}}
	}
	last := len(hops)
	list := []Step{{Kind: Depart, Way: r.ways[0], After: r.bearingOn(0)}}
	for at := 1; at < last; at++ {
		step := r.maneuver(at)
		if step.Kind != "" {
			list = append(list, step)
		}
	}
	list = append(list, Step{Kind: Arrive, Way: r.ways[last-1], Start: last, Before: r.bearingInto(last)})
	list = r.collapse(list)
	for i := range list {
		step := &list[i]
		step.End = list[min(i+1, len(list)-1)].Start
		if step.Way.IsRamp() && !isLabelled(step.Way) && step.Way.Signs == "" {
			step.Way.Signs = Label(r.endOfRamp(step.Start))
		}
		for _, hop := range hops[step.Start:step.End] {
			step.Weight += hop.Weight
			step.Length += hop.Length
		}
	}
	return list
}
