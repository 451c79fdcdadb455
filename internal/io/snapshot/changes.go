package snapshot

import (
	"context"
	"errors"
	"math"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// changeList is the closures and new weights in force. A snapshot stores the arcs
// as they were loaded and this list beside them, so that a change can still be undone.
type changeList struct {
	targets []uint32  // the tail, head and edge id of each change
	weights []float64 // -Inf is a standstill
}

const numbersPerTarget = 3

func listChanges(g *layout.Graph) *changeList {
	l := new(changeList)
	for _, c := range g.Reweightings() {
		l.targets = append(l.targets, c.Tail, c.Head, c.Edge)
		if c.Standstill {
			c.Weight = math.Inf(-1)
		}
		l.weights = append(l.weights, c.Weight)
	}
	return l
}

func (l *changeList) sections() []section {
	return []section{array("CHGE", &l.targets), array("CHGW", &l.weights)}
}

// seal takes the checked arrays of g as the graph as loaded, and makes the changes.
func (l *changeList) seal(g *layout.Graph) error {
	g.Seal()
	if len(l.targets) != numbersPerTarget*len(l.weights) || len(l.weights) > 0 && g.Part.Count > 0 {
		return errors.New("its list of changes is malformed")
	}
	isVertex := func(v uint32) bool { return int64(v) < int64(g.Vertices) }
	changes := make([]layout.Change, len(l.weights))
	for i, weight := range l.weights {
		target := l.targets[numbersPerTarget*i:]
		c := layout.Change{Tail: target[0], Head: target[1], Edge: target[2], Weight: math.Abs(weight), Standstill: math.IsInf(weight, -1)}
		validEnds := isVertex(c.Tail) && (isVertex(c.Head) || c.Head == layout.None)
		validWeight := math.IsInf(weight, 0) || layout.CheckWeight(weight, "") == nil
		if !validEnds || !validWeight {
			return errors.New("a change is out of range")
		}
		changes[i] = c
	}
	changed, err := g.Apply(context.Background(), changes)
	if err != nil {
		return err
	}
	*g = *changed
	return nil
}
