package rules

import (
	"errors"
	"slices"
)

// Flat is Rules as plain arrays, for a file or a hash.
type Flat struct {
	Runs     []uint32  // for each run: its kind, how many vertices it has, and those
	RunCosts []float64 // one for each run
	Barriers []uint32
	Local    []uint32
	Pockets  []uint32
	Delays   []uint32 // for each delay: its vertex, and where from
	// DelayCosts has one for each delay.
	DelayCosts []float64
	// Turning is empty, or the delay of a U-turn followed by those of the angles.
	Turning []float64

	SnapToEdges []byte // empty for false
	Shunned     []uint32
}

// Flatten returns the rules, which may be nil, as arrays that share their memory.
func (r *Rules) Flatten() *Flat {
	if r == nil {
		return new(Flat)
	}
	f := &Flat{Barriers: r.Barriers, Local: r.LocalEdges, Pockets: r.PocketEdges, Shunned: r.ShunnedEdges}
	for _, run := range r.Runs {
		f.Runs = append(f.Runs, uint32(run.Kind), uint32(len(run.Vertices)))
		f.Runs = append(f.Runs, run.Vertices...)
		f.RunCosts = append(f.RunCosts, run.Cost)
	}
	for _, delay := range r.Delays {
		f.Delays = append(f.Delays, delay.Vertex, delay.From)
		f.DelayCosts = append(f.DelayCosts, delay.Cost)
	}
	if r.UTurnDelay > 0 || len(r.AngleDelays) > 0 {
		f.Turning = append([]float64{r.UTurnDelay}, r.AngleDelays...)
	}
	if r.SnapToEdges {
		f.SnapToEdges = []byte{1}
	}
	return f
}

// Bounds is what the rules of a graph may name.
type Bounds struct {
	Vertices int
	LastEdge uint32
	MaxCost  float64
}

var errMalformed = errors.New("its turn rules are malformed or out of range")

// Rules checks arrays that may hold anything, and returns the rules in them, or nil if
// they are all empty. The rules share no memory with the arrays.
func (f *Flat) Rules(b Bounds) (*Rules, error) {
	r := &Rules{
		Barriers: slices.Clone(f.Barriers), LocalEdges: slices.Clone(f.Local), PocketEdges: slices.Clone(f.Pockets),
		ShunnedEdges: slices.Clone(f.Shunned), SnapToEdges: len(f.SnapToEdges) > 0,
	}
	isNoVertex := func(v uint32) bool { return int64(v) >= int64(b.Vertices) }
	isNoEdge := func(edge uint32) bool { return edge > b.LastEdge }
	isNoCost := func(cost float64) bool { return !(cost >= 0 && cost <= b.MaxCost) }
	const oneAngle = 2 // numbers in Turning, which cannot be interpolated
	if slices.ContainsFunc(f.Barriers, isNoVertex) ||
		slices.ContainsFunc(slices.Concat(f.Local, f.Pockets, f.Shunned), isNoEdge) ||
		slices.ContainsFunc(slices.Concat(f.RunCosts, f.DelayCosts, f.Turning), isNoCost) ||
		len(f.Delays) != 2*len(f.DelayCosts) || len(f.Turning) == oneAngle {
		return nil, errMalformed
	}
	rest := slices.Clone(f.Runs)
	for _, cost := range f.RunCosts {
		if len(rest) < 2 || rest[0] > uint32(Priced) || rest[1] < 3 || int64(rest[1]) > int64(len(rest)-2) {
			return nil, errMalformed
		}
		run := Run{Kind: Kind(rest[0]), Vertices: rest[2:][:rest[1]], Cost: cost}
		if slices.ContainsFunc(run.Vertices, isNoVertex) {
			return nil, errMalformed
		}
		r.Runs = append(r.Runs, run)
		rest = rest[2+len(run.Vertices):]
	}
	if len(rest) > 0 {
		return nil, errMalformed
	}
	for i, cost := range f.DelayCosts {
		delay := Delay{Vertex: f.Delays[2*i], From: f.Delays[2*i+1], Cost: cost}
		if isNoVertex(delay.Vertex) || delay.From != Anywhere && isNoVertex(delay.From) {
			return nil, errMalformed
		}
		r.Delays = append(r.Delays, delay)
	}
	if len(f.Turning) > 0 {
		r.UTurnDelay, r.AngleDelays = f.Turning[0], slices.Clone(f.Turning[1:])
	}
	if !r.BindRoutes() && !r.SnapToEdges && len(r.ShunnedEdges) == 0 {
		return nil, nil
	}
	return r, nil
}
