package steps

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/ways"
)

// Angles of a turn, in degrees either way from straight on.
const (
	straightAngle = 20  // below this a turn is straight
	slightAngle   = 55  // and below this slight
	sharpAngle    = 135 // from here it is sharp
	reverseAngle  = 150 // from here two turns in a row make a U-turn
	// clearMargin is how much straighter than another road one must be to be the natural way on.
	clearMargin = 25
)

// modes are the flags whose change a traveller is always told of.
const modes = ways.Ferry | ways.Pushed

// option is a road that could be taken at a junction, other than the route's.
type option struct {
	way   ways.Way
	angle float64
}

// maneuver judges the place between two hops. The step has no Kind if there is nothing to say.
func (r *route) maneuver(at int) Step {
	in, out := r.hops[at-1], r.hops[at]
	step := Step{Start: at, from: r.ways[at-1], Way: r.ways[at]}
	if in.Edge == out.Edge && in.Tail == out.Tail && in.Tail != in.Head { // a stop along the edge
		return step
	}
	turnsRound := in.Tail == out.Head && in.Edge == out.Edge
	junction := isJunction(r.g, out.Tail)
	if step.from == step.Way && !junction && !turnsRound {
		return step
	}
	step.Before = r.bearingInto(at)
	step.After = r.bearingOn(at)
	step.angle = TurnAngle(step.Before, step.After)
	step.Side = sideOf(step.angle)
	switch {
	case turnsRound:
		step.Kind = Continue
		step.Side = UTurn
	case step.from.Flags&modes != step.Way.Flags&modes:
		step.Kind = Notification
	case r.circles(at - 1), r.circles(at):
		r.judgeRoundabout(&step)
	default:
		step.judge(r.options(at, step.Before), junction)
	}
	return step
}

// options returns the other roads that are open at a place.
func (r *route) options(at int, bearing float64) (options []option) {
	for _, b := range Branches(r.g, r.hops[at].Tail) {
		if b.Open && b.Head != r.hops[at-1].Tail && b.Head != r.hops[at].Head {
			options = append(options, option{r.g.Ways.Of(b.Edge), TurnAngle(bearing, b.Bearing)})
		}
	}
	return options
}

// circles reports whether a hop is on a roundabout. To a walker that is a street like any other.
func (r *route) circles(hop int) bool {
	return r.ways[hop].Is(ways.Roundabout) && r.g.Origin.Mode != "walking"
}

// judgeRoundabout makes one step of entering a roundabout, going round and leaving it.
func (r *route) judgeRoundabout(step *Step) {
	at := step.Start
	if r.circles(at - 1) {
		beganOnIt := !slices.ContainsFunc(r.ways[:at], func(w ways.Way) bool { return !w.Is(ways.Roundabout) })
		if beganOnIt && !r.circles(at) {
			step.Kind = ExitRoundabout
		}
		return
	}
	step.Kind = Roundabout
	isExit := func(o option) bool {
		return !o.way.Is(ways.Roundabout) && o.way.Rank() >= min(ways.Service, step.from.Rank())
	}
	passed := 0
	for at++; at < len(r.hops) && r.circles(at); at++ {
		if slices.ContainsFunc(r.options(at, 0), isExit) {
			passed++
		}
	}
	if at < len(r.hops) {
		step.Exit = passed + 1
		step.Way = r.ways[at]
		step.Side = sideOf(TurnAngle(step.Before, r.bearingOn(at)))
	}
}

// judge sets the kind of a maneuver at an ordinary junction, or where the way changes.
func (s *Step) judge(options []option, junction bool) {
	turn := math.Abs(s.angle)
	rival, hasRival := s.rival(options)
	entersRamp := isSlipRoad(s.Way) && !s.from.IsRamp()
	switch {
	case s.Way.IsRamp() && s.from.Rank() >= ways.Trunk && !s.from.IsRamp() && turn < slightAngle && len(options) > 0:
		s.Kind = OffRamp
		s.keepAwayFrom(straightest(options))
	case entersRamp && len(options) > 0:
		s.Kind = OnRamp
		if turn < straightAngle && hasRival {
			s.keepAwayFrom(rival)
		}
	case s.from.IsRamp() && !s.Way.IsRamp() && s.Way.Rank() >= ways.Trunk && turn < slightAngle && !hasRival:
		s.Kind = Merge
	case hasRival && turn < slightAngle && math.Abs(rival.angle) < slightAngle && math.Abs(rival.angle-s.angle) < slightAngle:
		s.Kind = Fork
		s.keepAwayFrom(rival)
	case hasRival && turn >= straightAngle, junction && turn >= slightAngle && !sameRoad(s.from, s.Way) && s.isMarked(options):
		s.Kind = s.kindOfTurn(options)
	case isLabelled(s.Way) && !sameRoad(s.from, s.Way):
		s.Kind = NewName
		s.Side = Straight
	}
}

// isMarked reports whether a turn that has no rival is worth telling: it is not, if
// it is the only way on and the roads have no names to go by.
func (s *Step) isMarked(options []option) bool {
	return len(options) > 0 || isLabelled(s.from) || isLabelled(s.Way)
}

func (s *Step) kindOfTurn(options []option) Kind {
	goesOn := func(o option) bool { return math.Abs(o.angle) < slightAngle }
	goesOtherWay := func(o option) bool { return o.angle*s.angle < 0 }
	switch {
	case sameRoad(s.from, s.Way):
		return Continue
	case math.Abs(s.angle) >= slightAngle && !slices.ContainsFunc(options, goesOn) && slices.ContainsFunc(options, goesOtherWay):
		return EndOfRoad
	}
	return Turn
}

// rival returns the straightest road that a traveller who was told nothing might take instead.
func (s *Step) rival(options []option) (option, bool) {
	turn := math.Abs(s.angle)
	stays := sameRoad(s.from, s.Way)
	rivals := slices.DeleteFunc(slices.Clone(options), func(o option) bool {
		other := math.Abs(o.angle)
		leaves := !sameRoad(s.from, o.way)
		lesser := o.way.Rank() < min(s.from.Rank(), s.Way.Rank()) || o.way.IsRamp() && !s.from.IsRamp() && !s.Way.IsRamp()
		switch {
		case other >= turn+clearMargin && turn < slightAngle:
			return true
		case lesser && o.way.Rank() < ways.Street: // Nobody drives into a yard by mistake.
			return turn < sharpAngle
		case lesser && (leaves || o.way.IsRamp()):
			return turn < slightAngle || stays && other >= straightAngle && turn < sharpAngle
		case stays && leaves && o.way.Rank() <= s.Way.Rank():
			return turn < slightAngle && turn < other+clearMargin/2
		}
		return false
	})
	if len(rivals) == 0 {
		return option{}, false
	}
	return straightest(rivals), true
}

func straightest(options []option) option {
	return slices.MinFunc(options, func(a, b option) int { return cmp.Compare(math.Abs(a.angle), math.Abs(b.angle)) })
}

// keepAwayFrom names the side by where the other road lies, since both may curve the same way.
func (s *Step) keepAwayFrom(other option) {
	s.Side = SlightRight
	if s.angle < other.angle {
		s.Side = SlightLeft
	}
}

func sideOf(angle float64) Side {
	sides := [...]Side{SlightRight, Right, SharpRight}
	if angle < 0 {
		sides = [...]Side{SlightLeft, Left, SharpLeft}
	}
	switch turn := math.Abs(angle); {
	case turn < straightAngle:
		return Straight
	case turn < slightAngle:
		return sides[0]
	case turn < sharpAngle:
		return sides[1]
	}
	return sides[2]
}

// isSlipRoad reports whether a way is a ramp of a motorway, and not just a lane for turning.
func isSlipRoad(w ways.Way) bool { return w.IsRamp() && w.Rank() == ways.Motorway }

func isLabelled(w ways.Way) bool { return w.Name != "" || w.Ref != "" }

// sameRoad reports whether a traveller would call two ways one road: they have one
// name, or one number and no two names.
func sameRoad(a, b ways.Way) bool {
	if a.Name != "" && stem(a.Name) == stem(b.Name) || a.ID == b.ID && a.ID != 0 {
		return true
	}
	return sharesNumber(a, b) && (a.Name == "" || b.Name == "" || min(a.Rank(), b.Rank()) >= ways.Trunk)
}

func sharesNumber(a, b ways.Way) bool {
	inB := func(number string) bool { return slices.Contains(strings.Split(b.Ref, "; "), number) }
	return a.Ref != "" && slices.ContainsFunc(strings.Split(a.Ref, "; "), inB)
}

// stem drops the point of the compass from a name such as "North Market Street".
func stem(name string) string {
	for _, point := range [...]string{"North", "South", "East", "West"} {
		name = strings.TrimSuffix(strings.TrimPrefix(name, point+" "), " "+point)
	}
	return name
}
