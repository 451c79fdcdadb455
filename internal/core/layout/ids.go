package layout

import (
	"slices"
	"sort"
	"strconv"
)

// IDs maps positions to the user's ids and back. The ids are sorted, and are
// stored in the first of three forms that fits them all: a run of consecutive
// numbers, sparse numbers, or text. Only the usual spelling of an int64 counts
// as a number, so "007" and "+7" are text.
type IDs struct {
	Count   int
	First   int64   // a run: position p is First + p
	Numbers []int64 // sparse numbers, ascending
	Text    []byte  // text, in byte order: id p ends at Ends[p]
	Ends    []uint64
}

// Append appends the id at position p.
func (ids *IDs) Append(dst []byte, p uint32) []byte {
	switch {
	case len(ids.Ends) > 0:
		return append(dst, ids.text(int(p))...)
	case len(ids.Numbers) > 0:
		return strconv.AppendInt(dst, ids.Numbers[p], 10)
	}
	return strconv.AppendInt(dst, ids.First+int64(p), 10)
}

// Find returns the position of id.
func (ids *IDs) Find(id string) (uint32, bool) {
	if len(ids.Ends) > 0 {
		p := sort.Search(ids.Count, func(p int) bool { return string(ids.text(p)) >= id })
		return uint32(p), p < ids.Count && string(ids.text(p)) == id
	}
	number, ok := ParseID(id)
	if !ok {
		return 0, false
	}
	if len(ids.Numbers) > 0 {
		p, found := slices.BinarySearch(ids.Numbers, number)
		return uint32(p), found
	}
	p := uint64(number - ids.First)
	return uint32(p), number >= ids.First && p < uint64(ids.Count)
}

func (ids *IDs) text(p int) []byte {
	if p == 0 {
		return ids.Text[:ids.Ends[0]]
	}
	return ids.Text[ids.Ends[p-1]:ids.Ends[p]]
}

func (ids *IDs) bytes() int { return 8*(len(ids.Numbers)+len(ids.Ends)) + len(ids.Text) }

// ParseID returns the number that id spells, if printing that number gives id
// back.
func ParseID[S string | []byte](id S) (int64, bool) {
	negative := len(id) > 1 && id[0] == '-'
	if negative {
		id = id[1:]
	}
	if len(id) == 0 || len(id) > 19 || id[0] == '0' && (negative || len(id) > 1) {
		return 0, false
	}
	var n uint64
	for i := range len(id) {
		digit := id[i] - '0'
		if digit > 9 {
			return 0, false
		}
		n = n*10 + uint64(digit)
	}
	if negative {
		return -int64(n), n <= 1<<63
	}
	return int64(n), n < 1<<63
}
