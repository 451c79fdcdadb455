package layout

import (
	"errors"
	"fmt"
	"math"
)

// ErrNoVertex is the error for an id, or a Ref, that is not in the graph.
var ErrNoVertex = errors.New("unknown vertex")

// Edit is the underlying type of graph.Change: a change as its maker gave it, not
// yet checked against a graph.
type Edit struct {
	tail, head  Ref
	edge        int
	weight      float64
	addition    *Addition
	action      Action
	ofVertex    bool
	strayLength bool // it was given a length that it has no use for
}

// Action is what an Edit does to what is already in the graph.
type Action uint8

// The actions.
const (
	Reweight Action = iota
	Close
	Restore
	// Halt is a speed of 0. It closes edges until their next speed.
	Halt
)

// EditEdges returns an edit of the edges from tail to head. Only Reweight uses the weight.
func EditEdges(action Action, tail, head Ref, weight float64) Edit {
	return Edit{action: action, tail: tail, head: head, weight: weight}
}

// EditVertex returns an edit that closes or restores a vertex.
func EditVertex(action Action, v Ref) Edit {
	return Edit{action: action, ofVertex: true, tail: v, head: v}
}

// EditAdding returns an edit that adds a vertex, or an edge with a weight.
func EditAdding(addition Addition, weight float64) Edit {
	return Edit{addition: &addition, weight: weight}
}

// OnlyEdge narrows the edit to the edge with an id.
func (e Edit) OnlyEdge(id int) Edit {
	e.edge = id
	return e
}

// Undoing returns the edit that restores what a closure closes.
func (e Edit) Undoing() Edit {
	e.action = Restore
	return e
}

// WithLength gives an added edge its second quantity.
func (e Edit) WithLength(length float64) Edit {
	if e.addition == nil || !e.addition.IsEdge {
		e.strayLength = true
		return e
	}
	addition := *e.addition
	addition.Length = &length
	e.addition = &addition
	return e
}

// Resolve returns the change that the edit makes to g, or says what is wrong with it.
func (e *Edit) Resolve(g *Graph) (Change, error) {
	if err := e.check(); err != nil {
		return Change{}, err
	}
	if e.addition != nil {
		return Change{Add: e.addition, Weight: e.weight}, nil
	}
	tail, tailOK := g.Resolve(e.tail)
	head, headOK := g.Resolve(e.head)
	if !tailOK || !headOK {
		return Change{}, fmt.Errorf("%w: it is not from this graph, or was added to another version", ErrNoVertex)
	}
	c := Change{Tail: tail, Head: head, Edge: uint32(e.edge), Weight: e.weight, Restore: e.action == Restore}
	if e.ofVertex {
		c.Head = None
	}
	if e.action == Close || e.action == Halt {
		c.Weight = math.Inf(1)
		c.Standstill = e.action == Halt
	}
	return c, nil
}

// check finds the mistakes that need no graph to be seen.
func (e *Edit) check() error {
	switch {
	case uint64(e.edge) > math.MaxUint32:
		return fmt.Errorf("%w: %d is not an edge id", ErrNoEdge, e.edge)
	case e.edge != 0 && e.addition != nil:
		return errors.New("OnlyEdge cannot narrow an addition")
	case e.edge != 0 && e.ofVertex && e.action == Close:
		return errors.New("OnlyEdge cannot narrow CloseVertex; use CloseEdge")
	case e.edge != 0 && e.ofVertex:
		return errors.New("OnlyEdge cannot narrow RestoreVertex; use RestoreEdge")
	case e.strayLength:
		return errors.New("WithLength is only for AddEdge")
	}
	if e.addition != nil && e.addition.Length != nil && CheckWeight(*e.addition.Length, "") != nil {
		return fmt.Errorf("length %v is not a finite number ≥ 0", *e.addition.Length)
	}
	return CheckWeight(e.weight, "")
}
