package pool

import (
	"errors"
	"fmt"
)

// ErrPanic is wrapped by the error of work that did not return.
var ErrPanic = errors.New("panic in a search")

// Guard runs work and calls done exactly once: with the error of work, or with
// an ErrPanic if work panics or ends its goroutine with runtime.Goexit. In that
// last case Guard does not return, which is why it has no result.
func Guard(work func() error, done func(error)) {
	var err error
	returned := false
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %v", ErrPanic, cause)
		} else if !returned {
			err = fmt.Errorf("%w: its goroutine exited", ErrPanic)
		}
		done(err)
	}()
	err = work()
	returned = true
}
