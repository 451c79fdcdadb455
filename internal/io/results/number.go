package results

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"strconv"
)

const (
	// A small number has at most 8 digits, which fit in one machine word.
	smallLimit = 100_000_000
	// zeroDigits turns each byte of a word from a digit into its character.
	zeroDigits = 0x3030303030303030
)

// fourDigits holds the digits of each number below 10,000, a byte each, the first
// in the lowest byte.
var fourDigits = func() (table [10_000]uint32) {
	for i := range uint32(len(table)) {
		table[i] = i/1000 | i/100%10<<8 | i/10%10<<16 | i%10<<24
	}
	return table
}()

// putSmall writes a small number at the start of dst, which must have 8 bytes,
// and returns its length. It has no branch that depends on the number.
func putSmall(dst []byte, n uint32) int {
	high := n / 10_000
	digits := uint64(fourDigits[high]) | uint64(fourDigits[n-high*10_000])<<32
	const lastDigit = 1 << 56 // which stays, even if it is 0
	leadingZeros := bits.TrailingZeros64(digits|lastDigit) / 8
	binary.LittleEndian.PutUint64(dst, (digits|zeroDigits)>>(8*leadingZeros))
	return 8 - leadingZeros
}

func appendSmall(dst []byte, n uint32) []byte {
	dst = slices.Grow(dst, 8)
	return dst[:len(dst)+putSmall(dst[len(dst):cap(dst)], n)]
}

// appendNumber appends the shortest text that reads back as a finite x. Whole
// numbers are written in full.
func appendNumber(dst []byte, x float64) []byte {
	if x >= 0 && x < smallLimit {
		whole := uint32(x)
		if float64(whole) == x {
			return appendSmall(dst, whole)
		}
		// Prices and rounded times have few decimals, and need no general search.
		thousandths := int64(x*1000 + 0.5)
		if float64(thousandths)/1000 == x {
			return appendThousandths(appendSmall(dst, whole), thousandths%1000)
		}
	}
	size := math.Abs(x)
	switch {
	case size < 1<<53 && x == math.Floor(x):
		return strconv.AppendInt(dst, int64(x), 10)
	case size < 1e-6:
		return strconv.AppendFloat(dst, x, 'e', -1, 64)
	}
	return strconv.AppendFloat(dst, x, 'f', -1, 64)
}

// appendThousandths appends the point and the decimals of n/1000, for n from 1
// to 999.
func appendThousandths(dst []byte, n int64) []byte {
	digits := fourDigits[n] // The first is 0, and gives way to the point.
	trailingZeros := bits.LeadingZeros32(digits) / 8
	dst = binary.LittleEndian.AppendUint32(dst, digits|zeroDigits>>40<<8|'.')
	return dst[:len(dst)-trailingZeros]
}

// notation is how a format writes what is not a number.
type notation struct{ infinite, missing string }

var (
	csvNotation  = &notation{infinite: "inf", missing: ""}
	jsonNotation = &notation{infinite: "null", missing: "null"}
)

// append appends any x, where NaN is a missing value.
func (n *notation) append(dst []byte, x float64) []byte {
	switch {
	case x <= math.MaxFloat64:
		return appendNumber(dst, x)
	case math.IsNaN(x):
		return append(dst, n.missing...)
	}
	return append(dst, n.infinite...)
}

// appendCells appends a comma and a number for each cell. It is the hot loop of
// a table, so it makes room for a run of small whole numbers once.
func (n *notation) appendCells(dst []byte, cells []float64) []byte {
	const smallCell = 1 + 8
	for len(cells) > 0 {
		dst = slices.Grow(dst, smallCell*len(cells))
		room := dst[:cap(dst)]
		end, done := len(dst), 0
		for _, x := range cells {
			whole := uint32(x)
			if float64(whole) != x || whole >= smallLimit {
				break
			}
			room[end] = ','
			end += 1 + putSmall(room[end+1:], whole)
			done++
		}
		dst = room[:end]
		if done == len(cells) {
			break
		}
		dst = n.append(append(dst, ','), cells[done])
		cells = cells[done+1:]
	}
	return dst
}
