package solver

import (
	"cmp"
	"slices"
)

// Shortlists gathers the k nearest matches of each source, from matches that come in
// any order. Goroutines may add to different sources at once.
type Shortlists struct {
	k    int
	rows [][]Match
}

// NewShortlists returns an empty list for each of so many sources.
func NewShortlists(sources, k int) Shortlists { return Shortlists{k, make([][]Match, sources)} }

// Add offers a source a target that it has not had before.
func (s Shortlists) Add(source int, m Match) {
	s.rows[source] = append(s.rows[source], m)
	if len(s.rows[source])/2 > s.k {
		s.rows[source] = Nearest(s.rows[source], s.k)
	}
}

// Rows returns the matches as a Closest does.
func (s Shortlists) Rows() [][]Match {
	for i, row := range s.rows {
		s.rows[i] = Nearest(row, s.k)
	}
	return s.rows
}

// Nearest sorts matches by distance and then by target, and returns the first k.
func Nearest(matches []Match, k int) []Match {
	slices.SortFunc(matches, func(a, b Match) int {
		if a.Distance != b.Distance {
			return cmp.Compare(a.Distance, b.Distance)
		}
		return a.Target - b.Target
	})
	return matches[:min(k, len(matches))]
}

// Slice returns the ends from first up to end. The two lists share their memory.
func (e *Ends) Slice(first, end int) *Ends {
	if first == end {
		return &Ends{}
	}
	rest := e.From(first)
	return &Ends{seeds: rest.seeds[:e.stops[end-1]], first: rest.first, stops: rest.stops[:end-first]}
}
