package column

import "slices"

// Ragged is a list of lists, stored end to end. The zero Ragged is empty.
type Ragged[T byte | float64] struct {
	Values []T
	Ends   []uint64 // list i ends at Ends[i]
}

// At returns list i. It is empty if there is no such list.
func (r *Ragged[T]) At(i int) []T {
	switch {
	case i < 0 || i >= len(r.Ends):
		return nil
	case i == 0:
		return r.Values[:r.Ends[0]]
	}
	return r.Values[r.Ends[i-1]:r.Ends[i]]
}

// Put sets list i, which must come after all that were set. Those between are empty.
func (r *Ragged[T]) Put(i int, list []T) {
	for len(r.Ends) < i {
		r.Ends = append(r.Ends, uint64(len(r.Values)))
	}
	r.Values = append(r.Values, list...)
	r.Ends = append(r.Ends, uint64(len(r.Values)))
}

// Valid reports whether every list lies inside Values.
func (r *Ragged[T]) Valid() bool {
	return len(r.Ends) == 0 || slices.IsSorted(r.Ends) && r.Ends[len(r.Ends)-1] == uint64(len(r.Values))
}
