package solver

import "github.com/ppsp-pipe/ppsp/messages"

// Answers holds a list of answers, one array for each part.
type Answers struct {
	// Distances includes the costs of the seeds. It is +Inf where there is no path.
	Distances []float64
	// Lengths includes the lengths of the seeds. It is nil without Options.Lengths.
	Lengths []float64
	// Paths is nil without Options.Paths, and holds nil where there is no path.
	// Answers may share a path, so it must not be changed.
	Paths []*Path
}

// NewAnswers returns room for count answers.
func NewAnswers(count int, options Options) *Answers {
	a := &Answers{Distances: make([]float64, count)}
	if options.Lengths {
		a.Lengths = make([]float64, count)
	}
	if options.Paths {
		a.Paths = make([]*Path, count)
	}
	return a
}

// From returns the answers without the first count. The two share their memory.
func (a *Answers) From(count int) *Answers {
	rest := &Answers{Distances: a.Distances[count:]}
	if a.Lengths != nil {
		rest.Lengths = a.Lengths[count:]
	}
	if a.Paths != nil {
		rest.Paths = a.Paths[count:]
	}
	return rest
}

// Path leads from a seed of the source to a seed of the target, and has no
// vertex twice.
type Path struct {
	Start uint32
	Hops  []Hop
}

// Hop is one step of a path: along the edge with the id Edge, to Vertex.
type Hop = messages.Hop

// Last returns the vertex at which the path ends.
func (p *Path) Last() uint32 {
	if len(p.Hops) == 0 {
		return p.Start
	}
	return p.Hops[len(p.Hops)-1].Vertex
}

// Reversed returns the same vertices and edges in the opposite order.
func (p *Path) Reversed() *Path {
	reversed := &Path{Start: p.Start, Hops: make([]Hop, len(p.Hops))}
	for i, hop := range p.Hops {
		reversed.Hops[len(p.Hops)-1-i] = Hop{Vertex: reversed.Start, Edge: hop.Edge}
		reversed.Start = hop.Vertex
	}
	return reversed
}
