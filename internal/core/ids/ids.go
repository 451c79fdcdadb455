// Package ids maps the user's vertex ids to small numbers and back. Names
// collects them, on one goroutine; a Table is immutable, so any goroutine may read it.
package ids

import (
	"slices"
	"sort"
	"strconv"
)

// Table maps positions to the user's ids and back. The ids are sorted, and are
// stored in the first of three forms that fits them all: a run of consecutive
// numbers, sparse numbers, or text. Only the usual spelling of an int64 counts
// as a number, so "007" and "+7" are text.
type Table struct {
	Count   int
	First   int64   // a run: position p is First + p
	Numbers []int64 // sparse numbers, ascending
	Text    []byte  // text, in byte order: id p ends at Ends[p]
	Ends    []uint64
}

// numberTable returns the table of some numbers, which ascend.
func numberTable(numbers []int64) Table {
	t := Table{Count: len(numbers)}
	if t.Count == 0 {
		return t
	}
	t.First = numbers[0]
	if numbers[t.Count-1]-t.First != int64(t.Count-1) {
		t.Numbers = numbers
	}
	return t
}

// textTable returns the table of some texts, which ascend.
func textTable(texts []string) Table {
	size := 0
	for _, text := range texts {
		size += len(text)
	}
	t := Table{Count: len(texts), Text: make([]byte, 0, size), Ends: make([]uint64, len(texts))}
	for p, text := range texts {
		t.Text = append(t.Text, text...)
		t.Ends[p] = uint64(len(t.Text))
	}
	return t
}

// Append appends the id at position p.
func (t *Table) Append(dst []byte, p uint32) []byte {
	if len(t.Ends) > 0 {
		return append(dst, t.text(int(p))...)
	}
	return strconv.AppendInt(dst, t.number(int(p)), 10)
}

// Find returns the position of id.
func (t *Table) Find(id string) (uint32, bool) {
	if len(t.Ends) > 0 {
		p := sort.Search(t.Count, func(p int) bool { return string(t.text(p)) >= id })
		return uint32(p), p < t.Count && string(t.text(p)) == id
	}
	number, ok := Parse(id)
	if !ok {
		return 0, false
	}
	if len(t.Numbers) > 0 {
		p, found := slices.BinarySearch(t.Numbers, number)
		return uint32(p), found
	}
	p := uint64(number - t.First)
	return uint32(p), number >= t.First && p < uint64(t.Count)
}

// HasText reports whether the ids are kept as text, as they are unless all are plain numbers.
func (t *Table) HasText() bool { return len(t.Ends) > 0 }

func (t *Table) number(p int) int64 {
	if len(t.Numbers) > 0 {
		return t.Numbers[p]
	}
	return t.First + int64(p)
}

func (t *Table) text(p int) []byte { return t.Text[t.textStart(p):t.Ends[p]] }

func (t *Table) textStart(p int) uint64 {
	if p == 0 {
		return 0
	}
	return t.Ends[p-1]
}

// Bytes returns the size of the table.
func (t *Table) Bytes() int { return 8*(len(t.Numbers)+len(t.Ends)) + len(t.Text) }

// Parse returns the number that id spells, if printing that number gives id
// back.
func Parse[S string | []byte](id S) (int64, bool) {
	negative := len(id) > 1 && id[0] == '-'
	if negative {
		id = id[1:]
	}
	const maxDigits = 19 // of an int64
	if len(id) == 0 || len(id) > maxDigits {
		return 0, false
	}
	if id[0] == '0' && (negative || len(id) > 1) {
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
