package solver

import "github.com/ppsp-pipe/ppsp/algorithms"

// Seed is a vertex at which a path may start or finish, and what it costs to
// get between there and the true end of the path.
type Seed = algorithms.Seed

// End is one end of a question, as seeds with distinct vertices. A vertex is one
// seed that costs nothing. A set of vertices, a point along an edge and a junction
// that turn rules have split are several. An end with no seed has no path to anything.
//
// The distance between two ends is the least, over a seed of each, of the two
// costs plus the distance between the two vertices.
type End = []Seed

// Ends is a list of ends, in two arrays. The zero Ends is empty.
type Ends struct {
	seeds []Seed
	first uint32   // where end 0 starts in seeds
	stops []uint32 // end i finishes before seeds[stops[i]]
}

// NewEnds returns an empty list with room for count ends of one seed.
func NewEnds(count int) *Ends {
	return &Ends{seeds: make([]Seed, 0, count), stops: make([]uint32, 0, count)}
}

// Concat returns the ends of some lists as one.
func Concat(lists []*Ends) *Ends {
	if len(lists) == 1 {
		return lists[0]
	}
	var seeds, ends int
	for _, list := range lists {
		seeds += list.Seeds()
		ends += list.Len()
	}
	all := &Ends{seeds: make([]Seed, 0, seeds), stops: make([]uint32, 0, ends)}
	for _, list := range lists {
		shift := uint32(len(all.seeds)) - list.first
		all.seeds = append(all.seeds, list.seeds[list.first:]...)
		for _, stop := range list.stops {
			all.stops = append(all.stops, stop+shift)
		}
	}
	return all
}

// Add appends an end.
func (e *Ends) Add(seeds ...Seed) {
	e.seeds = append(e.seeds, seeds...)
	e.stops = append(e.stops, uint32(len(e.seeds)))
}

// Len returns the number of ends.
func (e *Ends) Len() int { return len(e.stops) }

// Seeds returns the number of seeds in all the ends.
func (e *Ends) Seeds() int { return len(e.seeds) - int(e.first) }

// From returns the list without its first count ends. The two share their memory.
func (e *Ends) From(count int) *Ends {
	if count == 0 {
		return e
	}
	return &Ends{seeds: e.seeds, first: e.stops[count-1], stops: e.stops[count:]}
}

// At returns end i, which the caller must not change.
func (e *Ends) At(i int) End {
	if i == 0 {
		return e.seeds[e.first:e.stops[0]]
	}
	return e.seeds[e.stops[i-1]:e.stops[i]]
}
