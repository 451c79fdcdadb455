package text

import (
	"bytes"
	"errors"
	"math"
	"strconv"
)

// powersOfTen are all exact.
var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// ParseFloat reads a decimal number as programs write it. It accepts NaN and
// infinities, so that the caller can say what is wrong with them.
func ParseFloat(text []byte) (float64, bool) {
	if x, ok := ParseShort(text); ok {
		return x, true
	}
	if bytes.ContainsAny(text, "_xX") { // Go's own spellings
		return 0, false
	}
	x, err := strconv.ParseFloat(string(text), 64)
	return x, err == nil || errors.Is(err, strconv.ErrRange)
}

// ParseShort reads up to 15 digits with at most one point. Both the digits and
// the power of ten are exact, so their quotient is correctly rounded.
func ParseShort(text []byte) (float64, bool) {
	if len(text) == 0 || len(text) > 15 {
		return 0, false
	}
	var digits int64
	point := -1
	for i, c := range text {
		switch {
		case c-'0' <= 9:
			digits = digits*10 + int64(c-'0')
		case c == '.' && point < 0 && len(text) > 1:
			point = i
		default:
			return 0, false
		}
	}
	if point < 0 {
		return float64(digits), true
	}
	return float64(digits) / powersOfTen[len(text)-1-point], true
}

// IsInfinity reports whether text spells infinity, as inf or Infinity do. A number
// that is merely too large does not.
func IsInfinity(text []byte) bool {
	text = bytes.TrimPrefix(bytes.TrimSpace(text), []byte("+"))
	return bytes.EqualFold(text, []byte("inf")) || bytes.EqualFold(text, []byte("infinity"))
}

// AppendNumber appends the shortest text that reads back as x. Whole numbers
// are written in full.
func AppendNumber(dst []byte, x float64) []byte {
	switch size := math.Abs(x); {
	case size < 1<<53 && x == math.Floor(x):
		return strconv.AppendInt(dst, int64(x), 10)
	case size < 1e-6 || size >= 1e21:
		return strconv.AppendFloat(dst, x, 'e', -1, 64)
	}
	return strconv.AppendFloat(dst, x, 'f', -1, 64)
}
