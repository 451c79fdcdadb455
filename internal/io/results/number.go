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

// eightDigits is fourDigits for a small number.
func eightDigits(n uint32) uint64 {
	high := n / 10_000
	return uint64(fourDigits[high]) | uint64(fourDigits[n-high*10_000])<<32
}

// putSmall writes a small number at the start of dst, which must have 8 bytes,
// and returns its length. It has no branch that depends on the number.
func putSmall(dst []byte, n uint32) int {
	digits := eightDigits(n)
	const lastDigit = 1 << 56 // which stays, even if it is 0
	leadingZeros := bits.TrailingZeros64(digits|lastDigit) / 8
	binary.LittleEndian.PutUint64(dst, (digits|zeroDigits)>>(8*leadingZeros&63))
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
		start, whole := len(dst), uint32(x)
		dst = appendSmall(dst, whole)
		if float64(whole) == x {
			return dst
		}
		if decimals := shortestDecimals(x, len(dst)-start); decimals > 0 {
			return appendDecimals(dst, decimals)
		}
		dst = dst[:start]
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

// maxDecimals is the most that a number from 1 up needs: 17 digits tell any two
// float64 values apart.
const maxDecimals = 16

var powersOfTen = [maxDecimals + 1]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16}

// shortestDecimals returns the decimals that strconv would give a small x that is
// not whole, padded to maxDecimals. It returns 0 for the cases that it leaves to
// strconv, which is several times slower.
//
// The fraction of such an x fits in 64 bits, so one multiplication rounds it to
// some decimals and gives the exact error. They read back as x if the error is
// under half the gap to the next float64. At most one number of 15 digits does, so
// anything shorter shows there as trailing zeros.
func shortestDecimals(x float64, wholeDigits int) uint64 {
	if x < 1 {
		return 0
	}
	const mantissaBits, exponentBias = 52, 1023
	fractionBits := mantissaBits + exponentBias - math.Float64bits(x)>>mantissaBits
	fraction := math.Float64bits(x) << (64 - fractionBits)
	halfGap := uint64(1) << (63 - fractionBits)
	for count := 15 - wholeDigits; count <= maxDecimals; count++ {
		decimals, rest := bits.Mul64(fraction, powersOfTen[count])
		overflow, tolerance := bits.Mul64(halfGap, powersOfTen[count])
		const half = 1 << 63
		if rest == half {
			return 0 // a tie
		}
		if min(rest, -rest) < tolerance || overflow > 0 {
			return (decimals + rest/half) * powersOfTen[maxDecimals-count]
		}
	}
	return 0
}

// appendDecimals appends the point and maxDecimals digits, less their trailing zeros.
func appendDecimals(dst []byte, decimals uint64) []byte {
	first, second := eightDigits(uint32(decimals/smallLimit)), eightDigits(uint32(decimals%smallLimit))
	trailingZeros := bits.LeadingZeros64(second) / 8
	if second == 0 {
		trailingZeros += bits.LeadingZeros64(first) / 8
	}
	dst = append(dst, '.')
	dst = binary.LittleEndian.AppendUint64(dst, first|zeroDigits)
	dst = binary.LittleEndian.AppendUint64(dst, second|zeroDigits)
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
