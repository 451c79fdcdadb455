package wire

import (
	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index/choice"
)

// EncodeOptions returns the choices of a call that hold in another process too.
func EncodeOptions(c choice.Config) *Options {
	s := &c.Search
	m := &Options{
		IndexMode: uint32(c.Mode), Algorithm: uint32(s.Algorithm), Method: uint32(s.Method),
		Rule: uint32(s.Rule), Stepper: uint32(s.Stepper), Delta: s.Delta, Rho: int64(s.Rho),
		Capped: s.Capped, MaxCost: s.MaxCost, Limit: s.Options.Limit, Paths: s.Options.Paths, Lengths: s.Options.Lengths,
	}
	if s.StrictMemory {
		m.MaxMemory = s.MaxMemory
	}
	return m
}

// Decode is the inverse of EncodeOptions.
func (m *Options) Decode() choice.Config {
	c := choice.Config{Mode: choice.Mode(m.GetIndexMode())}
	c.Search.Config = algorithms.Config{
		Algorithm: algorithms.Algorithm(m.GetAlgorithm()), Method: algorithms.Method(m.GetMethod()),
		Rule: algorithms.Rule(m.GetRule()), Stepper: algorithms.Stepper(m.GetStepper()),
		Delta: m.GetDelta(), Rho: int(m.GetRho()), Capped: m.GetCapped(), MaxCost: m.GetMaxCost(),
	}
	c.Search.Options = solver.Options{Paths: m.GetPaths(), Lengths: m.GetLengths(), Limit: m.GetLimit()}
	c.Search.MaxMemory = m.GetMaxMemory()
	c.Search.StrictMemory = m.GetMaxMemory() > 0
	return c
}

// Add appends some ends, and returns the list.
func (m *Ends) Add(ends ...solver.End) *Ends {
	for _, end := range ends {
		m.Sizes = append(m.Sizes, uint32(len(end)))
		for _, seed := range end {
			m.Vertices = append(m.Vertices, seed.Vertex)
			m.Costs = append(m.Costs, encodeDistance(seed.Cost))
			m.Lengths = append(m.Lengths, encodeDistance(seed.Length))
		}
	}
	return m
}

// EncodeEnds returns the ends from number first up to stop.
func EncodeEnds(ends *solver.Ends, first, stop int) *Ends {
	m := new(Ends)
	for i := first; i < stop; i++ {
		m.Add(ends.At(i))
	}
	return m
}

// Decode returns the ends.
func (m *Ends) Decode() (*solver.Ends, error) {
	count := len(m.GetVertices())
	if len(m.GetCosts()) != count || len(m.GetLengths()) != count || !addsUpTo(m.GetSizes(), count) {
		return nil, ErrMalformed
	}
	seeds := make([]solver.Seed, count)
	for i := range seeds {
		seeds[i] = solver.Seed{Vertex: m.Vertices[i], Cost: decodeDistance(m.Costs[i]), Length: decodeDistance(m.Lengths[i])}
	}
	ends := solver.NewEnds(len(m.GetSizes()))
	for _, size := range m.GetSizes() {
		ends.Add(seeds[:size]...)
		seeds = seeds[size:]
	}
	return ends, nil
}

// EncodeAnswers returns the message for a.
func EncodeAnswers(a *solver.Answers) *Answers {
	var w hopWriter
	m := &Answers{Distances: convert(a.Distances, encodeDistance), Lengths: convert(a.Lengths, encodeDistance), Hops: &w.hops}
	for _, path := range a.Paths {
		size := 0
		if path != nil {
			w.add(solver.Hop{Vertex: path.Start})
			w.add(path.Hops...)
			size = 1 + len(path.Hops)
		}
		m.PathSizes = append(m.PathSizes, uint32(size))
	}
	return m
}

// Decode is the inverse of EncodeAnswers.
func (m *Answers) Decode() (*solver.Answers, error) {
	hops, err := m.GetHops().decode()
	if err != nil || !addsUpTo(m.GetPathSizes(), len(hops)) {
		return nil, ErrMalformed
	}
	takePath := func(size uint32) *solver.Path {
		if size == 0 {
			return nil
		}
		path := &solver.Path{Start: hops[0].Vertex, Hops: hops[1:size:size]}
		hops = hops[size:]
		return path
	}
	return &solver.Answers{
		Distances: convert(m.GetDistances(), decodeDistance),
		Lengths:   convert(m.GetLengths(), decodeDistance),
		Paths:     convert(m.GetPathSizes(), takePath),
	}, nil
}

// EncodeCounts returns the message for c.
func EncodeCounts(c coordinator.Counts) *Counts {
	return &Counts{Rounds: c.Rounds, Scanned: c.Scanned, Relaxed: c.Relaxed, Messages: c.Messages, Busiest: c.Busiest}
}

// Decode is the inverse of EncodeCounts.
func (m *Counts) Decode() coordinator.Counts {
	return coordinator.Counts{
		Rounds: m.GetRounds(), Scanned: m.GetScanned(), Relaxed: m.GetRelaxed(), Messages: m.GetMessages(), Busiest: m.GetBusiest(),
	}
}
