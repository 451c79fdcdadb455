package ids

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// Names gives each distinct id a slot: 0, 1, 2... in order of first sight.
// Its memory follows the ids that it has seen, not their values. The zero
// Names is empty and ready.
type Names struct {
	// The first run slots are the numbers from first up, and are not stored.
	first int64
	run   int

	numbers   []int64          // by slot - run; unused for a text id
	ascending int              // so many of numbers come first, in order, and are found by bisection
	small     []uint32         // slot + 1, by number
	sparse    map[int64]uint32 // numbers that were too large for small
	texts     map[string]uint32

	textBytes int // of all the texts
}

// An array is far quicker than a map, but takes memory for the gaps between the
// numbers. It may have alwaysSmall entries, and smallPerID more for each id.
const (
	alwaysSmall = 1 << 22
	smallPerID  = 8
)

// Count returns the number of distinct ids.
func (n *Names) Count() int { return n.run + len(n.numbers) }

// Declare gives the numbers first, first+1... the slots 0 to count-1, at no
// cost. It must come before any other id.
func (n *Names) Declare(first int64, count int) { n.first, n.run = first, count }

// DeclareAscending gives distinct numbers, in ascending order, the first slots, and keeps
// the list. That saves a map of them. It must come before any other id.
func (n *Names) DeclareAscending(numbers []int64) { n.numbers, n.ascending = numbers, len(numbers) }

// Slot returns the slot of id, adding it if it is new.
func (n *Names) Slot(id []byte) uint32 {
	if number, ok := Parse(id); ok {
		return n.NumberSlot(number)
	}
	if slot, ok := n.texts[string(id)]; ok {
		return slot
	}
	if n.texts == nil {
		n.texts = make(map[string]uint32)
	}
	slot := uint32(n.Count())
	n.texts[string(id)] = slot
	n.textBytes += len(id)
	n.numbers = append(n.numbers, 0)
	return slot
}

// NumberSlot is Slot for an id that is a number.
func (n *Names) NumberSlot(number int64) uint32 {
	if slot, ok := n.FindNumber(number); ok {
		return slot
	}
	slot := uint32(n.Count())
	n.numbers = append(n.numbers, number)
	dense := number < smallPerID*int64(slot)+alwaysSmall
	if dense && number >= int64(len(n.small)) {
		n.growSmall(int(number) + 1)
	}
	if uint64(number) < uint64(len(n.small)) {
		n.small[number] = slot + 1
		return slot
	}
	if n.sparse == nil {
		n.sparse = make(map[int64]uint32)
	}
	n.sparse[number] = slot
	return slot
}

func (n *Names) growSmall(size int) {
	small := make([]uint32, max(size, 2*len(n.small)))
	copy(small, n.small)
	for number, slot := range n.sparse {
		if uint64(number) < uint64(len(small)) {
			small[number] = slot + 1
			delete(n.sparse, number)
		}
	}
	n.small = small
}

// Find returns the slot of id, if it has one.
func (n *Names) Find(id []byte) (uint32, bool) {
	if number, ok := Parse(id); ok {
		return n.FindNumber(number)
	}
	slot, ok := n.texts[string(id)]
	return slot, ok
}

// FindNumber is Find for an id that is a number.
func (n *Names) FindNumber(number int64) (uint32, bool) {
	if offset := uint64(number - n.first); offset < uint64(n.run) {
		return uint32(offset), true
	}
	if n.ascending > 0 {
		if slot, ok := slices.BinarySearch(n.numbers[:n.ascending], number); ok {
			return uint32(slot), true
		}
	}
	if uint64(number) < uint64(len(n.small)) {
		return n.small[number] - 1, n.small[number] != 0
	}
	slot, ok := n.sparse[number]
	return slot, ok
}

// ID returns the id in a slot. It searches, so it is for error messages.
func (n *Names) ID(slot uint32) string {
	for id, s := range n.texts {
		if s == slot {
			return id
		}
	}
	return strconv.FormatInt(n.number(slot), 10)
}

func (n *Names) number(slot uint32) int64 {
	if int(slot) < n.run {
		return n.first + int64(slot)
	}
	return n.numbers[int(slot)-n.run]
}

// Sorted returns the ids in order, and the slot of each position.
func (n *Names) Sorted() (Table, []uint32) {
	slots := Identity(n.Count())
	switch {
	case len(n.texts) > 0:
		return n.sortText(slots), slots
	case len(n.numbers) > 0:
		return n.sortNumbers(slots), slots
	}
	return Table{Count: n.run, First: n.first}, slots
}

func (n *Names) sortNumbers(slots []uint32) Table {
	if n.run == 0 && n.ascending == 0 && len(n.sparse) == 0 {
		// The array of small numbers has them all, in order.
		p := 0
		for _, slot := range n.small {
			if slot != 0 {
				slots[p] = slot - 1
				p++
			}
		}
	} else {
		slices.SortFunc(slots, func(a, b uint32) int { return cmp.Compare(n.number(a), n.number(b)) })
	}
	numbers := make([]int64, len(slots))
	for p, slot := range slots {
		numbers[p] = n.number(slot)
	}
	return numberTable(numbers)
}

func (n *Names) sortText(slots []uint32) Table {
	texts := make([]string, len(slots))
	isText := make([]bool, len(slots))
	for id, slot := range n.texts {
		texts[slot], isText[slot] = id, true
	}
	for slot := range texts {
		if !isText[slot] {
			texts[slot] = strconv.FormatInt(n.number(uint32(slot)), 10)
		}
	}
	slices.SortFunc(slots, func(a, b uint32) int { return strings.Compare(texts[a], texts[b]) })
	sorted := make([]string, len(slots))
	for p, slot := range slots {
		sorted[p] = texts[slot]
	}
	return textTable(sorted)
}

// Identity returns 0 to n-1: the numbering that leaves everything in its place.
func Identity(n int) []uint32 {
	s := make([]uint32, n)
	for i := range s {
		s[i] = uint32(i)
	}
	return s
}
