package steps

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/ways"
)

// Instruction says a step in English.
func (s *Step) Instruction() string {
	hand := strings.TrimPrefix(string(s.Side), "slight ")
	switch s.Kind {
	case Depart:
		return "Head " + compassPoint(s.After) + s.road("on")
	case Arrive:
		return "Arrive"
	case Notification:
		return s.changeOfMode()
	case Roundabout:
		if s.Exit == 0 {
			return "Enter the roundabout"
		}
		return "At the roundabout, take the " + ordinal(s.Exit) + " exit" + s.road("onto")
	case ExitRoundabout:
		return "Leave the roundabout" + s.road("onto")
	case Fork:
		return "Keep " + hand + s.road(s.onto())
	case Merge:
		return "Merge" + s.road("onto")
	case OffRamp:
		return "Take the exit on the " + hand + s.road("onto")
	case OnRamp:
		if s.Side == Straight {
			return "Take the ramp ahead" + s.road("onto")
		}
		return "Take the ramp on the " + strings.TrimPrefix(hand, "sharp ") + s.road("onto")
	case EndOfRoad:
		return "At the end of the road, turn " + string(s.Side) + s.road("onto")
	}
	return s.turn() + s.road(s.onto())
}

func (s *Step) turn() string {
	switch s.Side {
	case UTurn:
		return "Make a U-turn"
	case Straight:
		return "Continue"
	case SlightLeft, SlightRight:
		return "Bear " + strings.TrimPrefix(string(s.Side), "slight ")
	}
	return "Turn " + string(s.Side)
}

func (s *Step) onto() string {
	if sameRoad(s.from, s.Way) {
		return "to stay on"
	}
	return "onto"
}

func (s *Step) changeOfMode() string {
	switch {
	case s.Way.Is(ways.Ferry) && s.Way.Class == "ferry":
		return "Take the ferry" + s.road("called")
	case s.Way.Is(ways.Ferry):
		return "Take the train" + s.road("called")
	case s.from.Is(ways.Ferry):
		return "Disembark and continue" + s.road("on")
	case s.Way.Is(ways.Pushed):
		return s.turn() + s.road("onto") + ", and push the bicycle"
	}
	return s.turn() + s.road("onto") + ", and ride again"
}

// road names the step's way after a preposition, and what its signs say.
func (s *Step) road(preposition string) (words string) {
	if label := Label(s.Way); label != "" {
		words = " " + preposition + " " + label
	}
	if s.Way.Signs != "" && s.Kind != Depart {
		words += " toward " + s.Way.Signs
	}
	return words
}

// Label returns a way's name and number, as in "High Street (A 1)", or "".
func Label(w ways.Way) string {
	if w.Name != "" && w.Ref != "" && w.Name != w.Ref {
		return w.Name + " (" + strings.Trim(w.Ref, "()") + ")"
	}
	return cmp.Or(w.Name, w.Ref)
}

func compassPoint(bearing float64) string {
	points := [...]string{"north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest"}
	return points[int(math.Round(bearing/45))%len(points)]
}

func ordinal(n int) string {
	suffix := "th"
	if isTeen := n/10%10 == 1; !isTeen && n%10 >= 1 && n%10 <= 3 {
		suffix = [...]string{"st", "nd", "rd"}[n%10-1]
	}
	return strconv.Itoa(n) + suffix
}
