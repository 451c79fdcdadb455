// Package index holds what every kind of index shares: the budget of a build,
// and the errors with which a build gives up. The indexes themselves are in the
// packages below it.
package index

import (
	"errors"
	"fmt"
	"time"
)

var (
	// ErrUnsuitable is wrapped by the error of every build that gives up, because
	// of the shape of the graph or because of its Budget.
	ErrUnsuitable = errors.New("the graph does not suit an index")
	// ErrTooLarge is the ErrUnsuitable of a build that might succeed with more
	// Budget.Bytes.
	ErrTooLarge = fmt.Errorf("%w within the memory limit", ErrUnsuitable)
	// ErrTooSlow is the ErrUnsuitable of a build that might succeed with more
	// Budget.Time.
	ErrTooSlow = fmt.Errorf("%w in the time allowed", ErrUnsuitable)
)

const mebibyte = 1 << 20

// Budget limits one build. A build projects its cost as it goes, and gives up as
// soon as the projection is over a limit. The zero Budget has no limits, but a
// build still gives up on a graph whose shape does not suit it.
type Budget struct {
	// Bytes is the most memory that the build may hold at once, the finished index
	// included and the graph not. 0 is no limit.
	Bytes int64
	// Time is the most that the build should take on its team. 0 is no limit.
	Time time.Duration
	// Progress, if not nil, is told the share of the build that is done, from 0
	// to 1, by one goroutine at a time.
	Progress func(done float64)
}

// CheckBytes returns an ErrTooLarge if need is over the budget.
func (b Budget) CheckBytes(need int64) error {
	if b.Bytes == 0 || need <= b.Bytes {
		return nil
	}
	return fmt.Errorf("%w: it would take about %.1f MiB, and %.1f MiB is free", ErrTooLarge, float64(need)/mebibyte, float64(max(b.Bytes, 0))/mebibyte)
}

// CheckTime returns an ErrTooSlow if the projected time of the whole build is
// over the budget.
func (b Budget) CheckTime(projected time.Duration) error {
	if b.Time == 0 || projected <= b.Time {
		return nil
	}
	return fmt.Errorf("%w: it would take about %.2g s to build, and is worth %.2g s", ErrTooSlow, projected.Seconds(), b.Time.Seconds())
}

// Report tells Progress, if there is one.
func (b Budget) Report(done float64) {
	if b.Progress != nil {
		b.Progress(done)
	}
}
