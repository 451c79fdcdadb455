package algorithms

import "math"

// Work is counted in scans plus relaxations. The benchmark's delta suite checks
// these constants against fixed values of Δ, and its model suite counts the rounds.
const (
	// A round aims at minRoundWork, plus one part in overshootShare of the search's work
	// so far. That bounds how far the last round goes past the answer.
	minRoundWork   = 24
	overshootShare = 6
	// maxRoundWork caps a shard's round near 1 ms, so that cancelling is prompt.
	maxRoundWork = 1 << 17

	// What the end of a round costs each shard, in one process and over a network.
	localBarrier  = 300
	remoteBarrier = 60_000
	// A remote round costs so much that it aims at half the work so far. The first is
	// worth an eighth of a barrier, and the longest eight barriers for each shard.
	minRemoteWork = remoteBarrier / 8
	maxRemoteWork = remoteBarrier * 8

	// quotaSlack lets a shard do this many times the work aimed at, before it cuts a
	// round short. It is θ that should end a round, since that keeps shards level.
	quotaSlack = 2

	// Δ starts at a few buckets, and may shrink to a millionth of one. It stays
	// finite when it is doubled and added to a key.
	firstDeltaBuckets = 4
	minDeltaBuckets   = 1.0 / (1 << 20)
	maxStride         = math.MaxFloat64 / 4

	// lateRounds is about how many rounds the cost of late messages is averaged over.
	lateRounds = 3
)

// Pace is the paper's GetDist for one search: it picks each θ, and adapts Δ or
// ρ unless the user fixed them. Long steps save rounds. But if they are too long,
// messages arrive behind the receiver's frontier, and it scans vertices again. The
// stride settles where the two costs are about equal.
type Pace struct {
	config    PaceConfig
	stepper   Stepper
	stride    float64 // Δ or ρ
	minStride float64
	fixed     bool // the user gave the stride
	// With one shard no message can be late, so Δ need not hold a search back.
	// Its rounds end by work alone, which keeps two sides in step.
	byQuota  bool
	work     int     // so far
	lateWork float64 // the work that late messages cause in a round, averaged
}

// PaceConfig is what the choice of θ needs to know of the driver.
type PaceConfig struct {
	Shards int
	Remote bool // a round crosses a network
	Apart  bool // the two searches of a pair run at the same time
}

// Round is what one search did in a round in which it grew, over all shards.
type Round struct {
	Cut              bool // a shard used up its quota
	Held             bool // keys above θ are waiting
	Scanned, Relaxed int
	Late             int // scanned vertices that messages improved
}

// Start readies the pace for one search of a task.
func (p *Pace) Start(task *Task, search int, config PaceConfig) {
	*p = Pace{config: config, stepper: task.Stepper}
	switch {
	case task.Stepper == RhoStepping && task.Rho > 0:
		p.stride = float64(task.Rho)
		p.fixed = true
	case task.Stepper == RhoStepping:
		p.stride = minRoundWork
		p.minStride = 1
	case task.Delta > 0:
		p.stride = task.Delta
		p.fixed = true
	default:
		// A potential takes most of each weight away from the keys, so Δ starts smaller.
		p.stride = task.InitialBucketWidth
		if task.Searches[search].Potential == NoPotential {
			p.stride *= firstDeltaBuckets
		}
		p.minStride = minDeltaBuckets * task.InitialBucketWidth
		sharesTheta := task.Rule == HalfRule && len(task.Pairs) > 0
		p.byQuota = config.Shards == 1 && !sharesTheta
	}
}

// Next returns θ, and the work after which a shard ends its round early. The
// search has got as far as level, and about ρ keys wait below rhoKey.
func (p *Pace) Next(level, rhoKey float64) (theta float64, quota int) {
	switch {
	case p.stepper == BellmanFord:
		return math.Inf(1), maxRoundWork
	case p.byQuota:
		return math.Inf(1), p.targetWork()
	case p.stepper == DeltaStepping:
		return level + p.stride, p.quota()
	case math.IsInf(rhoKey, 1): // Every key is in a message.
		return level, p.quota()
	}
	return max(level, rhoKey), p.quota()
}

// Rank returns each shard's share of ρ, or 0 if the stepper has no use for it.
func (p *Pace) Rank() int {
	if p.stepper != RhoStepping {
		return 0
	}
	return int(min(p.stride, math.MaxInt32))/p.config.Shards + 1
}

func (p *Pace) quota() int {
	switch {
	case p.fixed:
		return maxRoundWork
	case p.config.Remote:
		return quotaSlack * min(p.targetWork(), maxRemoteWork)
	}
	return quotaSlack * min(p.targetWork(), maxRoundWork)
}

// barrierWork returns what the end of a round costs all the shards together.
func (p *Pace) barrierWork() int {
	if p.config.Remote {
		return remoteBarrier * p.config.Shards
	}
	return localBarrier * p.config.Shards
}

// targetWork returns the work that the next round aims at, over all shards.
func (p *Pace) targetWork() int {
	if p.config.Remote {
		return min(minRemoteWork+p.work/2, maxRemoteWork*p.config.Shards)
	}
	target := min(p.work/overshootShare, maxRoundWork*p.config.Shards)
	if p.config.Apart {
		// The sides learn of a meeting only when a round ends, so they waste half a round.
		// Rounds of this length make that waste equal to the cost of all the barriers.
		balanced := math.Sqrt(2 * float64(p.barrierWork()) * float64(p.work))
		target = min(target, int(balanced))
	}
	return minRoundWork + target
}

// Observe adapts the stride to a round.
func (p *Pace) Observe(r Round) {
	work, target := r.Scanned+r.Relaxed, p.targetWork()
	p.work += work
	if p.fixed || p.byQuota {
		return
	}
	workPerScan := float64(work) / float64(r.Scanned+1)
	p.lateWork += (float64(r.Late)*workPerScan - p.lateWork) / lateRounds
	p.stride *= p.strideFactor(r, float64(target)/float64(work+1))
	p.stride = min(max(p.stride, p.minStride), maxStride)
}

// A response is a factor for the stride, and the waste at which it applies. Waste is
// the work that late messages cause in a round, divided by the cost of its barrier.
type response struct{ waste, factor float64 }

// The stride shrinks faster than it grows, because rescans rise steeply once it is
// too long. Between the two tables it stays as it is.
var (
	shrinkAbove = [...]response{{8, 0.6}, {1.5, 0.8}, {0.5, 0.92}}
	growBelow   = [...]response{{0.01, 1.15}, {0.25, 1.02}}
)

// A round that does less than a quarter of a barrier's work may double the stride.
const (
	tinyRoundShare  = 4
	tinyRoundFactor = 2
)

// strideFactor returns what to multiply the stride by. The round would have met
// its target with toTarget times its work, so the stride grows by no more than that.
func (p *Pace) strideFactor(r Round, toTarget float64) float64 {
	if r.Cut {
		return shrinkAbove[0].factor
	}
	waste := p.lateWork / float64(p.barrierWork())
	for _, shrink := range shrinkAbove {
		if waste > shrink.waste {
			return shrink.factor
		}
	}
	if !r.Held {
		return 1 // A longer stride would have found nothing more.
	}
	if tinyRoundShare*(r.Scanned+r.Relaxed) < p.barrierWork() {
		return min(toTarget, tinyRoundFactor)
	}
	for _, grow := range growBelow {
		if waste < grow.waste {
			return min(toTarget, grow.factor)
		}
	}
	return 1
}
