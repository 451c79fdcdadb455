package driver

import "time"

// rest is how long the engine does without workers after they have stalled.
const rest = 100 * time.Millisecond

// stallWatch notices when sharing rounds costs more than it saves. If the system
// has fewer cores to give than there are goroutines, every round waits for
// whichever it has put aside, and the caller is quicker alone.
type stallWatch struct {
	// usual is the nanoseconds that a unit of work takes in a shared round. It
	// falls quickly and rises slowly, so that stalls do not become usual.
	usual float64
	ahead time.Duration // what sharing has lately saved
}

const (
	// Sharing stops once it has lost toleratedLoss. What it has saved counts against
	// that, but only up to maxCredit, so that a new stall is noticed soon.
	toleratedLoss = 3 * time.Millisecond
	maxCredit     = 8 * time.Millisecond
	// usualSpeedUp is how much faster a shared round is than the caller alone, as
	// the sssp suite measures it on two cores.
	usualSpeedUp = 1.6
	// maxSlowing is the factor by which the usual pace may grow in a round.
	maxSlowing = 1.03
)

// note records a shared round, and reports whether to stop sharing. The round
// was helped unless the caller ran every share itself.
func (w *stallWatch) note(took time.Duration, work int, helped bool) bool {
	units := float64(work + shareWork)
	pace := float64(took) / units
	if w.usual == 0 {
		w.usual = pace
	}
	w.usual = min((w.usual+pace)/2, maxSlowing*w.usual)
	alone := time.Duration(usualSpeedUp * w.usual * units)
	if !helped { // The worker only takes the caller's core from it.
		alone = took / 2
	}
	w.ahead = min(w.ahead+alone-took, maxCredit)
	if w.ahead > -toleratedLoss {
		return false
	}
	w.ahead = 0
	return true
}
