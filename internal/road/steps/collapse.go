package steps

import "math"

// Distances in metres.
const (
	// jog is the offset at which a crossing still looks like one junction.
	jog = 20
	// median is the width of a dual carriageway, across which two turns are a U-turn.
	median = 50
	// connector is the length of a nameless lane that only leads to the next road.
	connector = 150
	// worthNaming is how long a road must be for its new name to be a step.
	worthNaming = 250
)

// collapse joins maneuvers that a person sees as one, and drops names that do not matter.
func (r *route) collapse(list []Step) []Step {
	kept := list[:1]
	for i := 1; i < len(list); i++ {
		step, last := list[i], &kept[len(kept)-1]
		switch {
		case step.Kind == Arrive:
		case step.Kind == NewName:
			if r.absorbName(last, step, list[i+1]) {
				continue
			}
		case r.absorbTurn(last, step):
			if last.Kind == Continue && last.Side == Straight {
				kept = kept[:len(kept)-1]
			}
			continue
		case step.Kind == Turn && isLabelled(step.Way) && sameRoad(last.Way, step.Way):
			step.Kind = Continue // The name between the two was too brief to be told.
			step.from = last.Way
		}
		kept = append(kept, step)
	}
	return kept
}

// absorbName reports whether a new name needs no step. A step onto a nameless lane takes the name.
func (r *route) absorbName(last *Step, step, next Step) bool {
	if !isLabelled(last.Way) && last.Kind != Depart && r.within(connector, last.Start, step.Start) && last.Way.Flags&modes == step.Way.Flags&modes {
		signs := last.Way.Signs
		last.Way = step.Way
		last.Way.Signs = signs
		return true
	}
	return sameRoad(last.Way, step.Way) || sharesNumber(last.Way, step.Way) || r.within(worthNaming, step.Start, next.Start)
}

// absorbTurn reports whether a maneuver is part of the last, and if so makes that the whole.
func (r *route) absorbTurn(last *Step, step Step) bool {
	if !last.isPlainTurn() || !step.isPlainTurn() {
		return false
	}
	whole := last.angle + step.angle
	stays := sameRoad(last.from, step.Way)
	isLane := !isLabelled(last.Way) && last.Way.IsRamp() && math.Abs(last.angle) < slightAngle && step.Kind != Fork
	switch {
	case stays && math.Abs(whole) >= reverseAngle && r.within(median, last.Start, step.Start):
		last.Side = UTurn
	case math.Abs(whole) >= sharpAngle:
		return false
	case isLane && r.within(connector, last.Start, step.Start):
		last.Side = sideOf(TurnAngle(last.Before, step.After))
	case r.within(jog, last.Start, step.Start) && isOneJunction(last, step):
		last.Side = sideOf(whole)
	default:
		return false
	}
	last.Kind = Turn
	if stays {
		last.Kind = Continue
	}
	last.Way = step.Way
	last.angle = whole
	last.After = step.After
	return true
}

// isOneJunction reports whether two close turns can be told as one: they cancel out, or one is slight.
func isOneJunction(last *Step, step Step) bool {
	return math.Abs(last.angle+step.angle) < straightAngle || min(math.Abs(last.angle), math.Abs(step.angle)) < slightAngle
}

func (s *Step) isPlainTurn() bool {
	isTurn := s.Kind == Turn || s.Kind == Continue || s.Kind == EndOfRoad || s.Kind == Fork
	return isTurn && s.Side != UTurn && !isSlipRoad(s.Way)
}
