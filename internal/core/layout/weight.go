package layout

import (
	"errors"
	"fmt"
	"math"
)

// ErrBadWeight is wrapped by the errors of CheckWeight.
var ErrBadWeight = errors.New("shortest paths need finite weights ≥ 0")

// CheckWeight says what is wrong with w as a weight, if anything. The text is
// the weight as the user wrote it, or "" to print w.
func CheckWeight(w float64, text string) error {
	if w >= 0 && w <= MaxWeight {
		return nil
	}
	if text == "" {
		text = fmt.Sprint(w)
	}
	cause := "is too large to add up"
	switch {
	case w < 0:
		cause = "is negative"
	case math.IsNaN(w):
		cause = "is not a number"
	case math.IsInf(w, 1):
		cause = "is infinite"
	}
	return fmt.Errorf("weight %q %s; %w", text, cause, ErrBadWeight)
}
