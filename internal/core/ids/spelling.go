package ids

import (
	"bytes"
	"math"
	"regexp"
	"strconv"
)

// A data frame that has turned a column of whole numbers into floats writes 2 as
// 2.0 or 2e+00. Where every id is a whole number, those are one id.

var floatSpelling = regexp.MustCompile(`^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]\d+)?$`)

// ParseWhole is Parse that also takes the ways in which programs write a whole
// number as a float. Neither 007 nor 1.10 is one.
func ParseWhole(id []byte) (int64, bool) {
	if number, ok := Parse(id); ok {
		return number, true
	}
	if number, ok := Parse(bytes.TrimSuffix(bytes.TrimSuffix(id, []byte(".0")), []byte(",0"))); ok {
		return number, true
	}
	if !floatSpelling.Match(id) {
		return 0, false
	}
	const exact = 1 << 53 // Beyond this, two ids may round to one float.
	x, err := strconv.ParseFloat(string(id), 64)
	return int64(x), err == nil && x == math.Trunc(x) && math.Abs(x) < exact
}

// Texts returns the number of ids that are not numbers.
func (n *Names) Texts() int { return len(n.texts) }

// TextBytes returns the length of all the ids that are not numbers.
func (n *Names) TextBytes() int { return n.textBytes }

// MergeSpellings makes every id a number, if ParseWhole takes them all, and
// returns the new slot of each old one. It returns nil if it changed nothing.
func (n *Names) MergeSpellings() []uint32 {
	if len(n.texts) == 0 {
		return nil
	}
	numbers := make([]int64, n.Count())
	for slot := range numbers {
		numbers[slot] = n.number(uint32(slot))
	}
	for id, slot := range n.texts {
		number, ok := ParseWhole([]byte(id))
		if !ok {
			return nil
		}
		numbers[slot] = number
	}
	*n = Names{}
	slots := make([]uint32, len(numbers))
	for old, number := range numbers {
		slots[old] = n.NumberSlot(number)
	}
	return slots
}
