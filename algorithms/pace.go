package algorithms

import (
	"math"
)

// The work of a round, in scans and relaxations. A round aims at a share of the
// work so far, which bounds how far a search overshoots. The most keeps a round
// to about a millisecond, so that cancellation is prompt.
const (
	leastWork = 24
	workShare = 6
	mostWork  = 1 << 17
	// What the end of a round costs each shard, in the same unit.
	localBarrier, remoteBarrier = 300, 60_000
)

// Pace is the paper's GetDist for one search: it picks each θ, and adapts Δ or
// ρ unless the user fixed them. Long steps save rounds; too long, and messages
// arrive behind the receiver's frontier, so that it scans vertices again. The
// stride settles where the two costs are about equal.
type Pace struct {
	config  PaceConfig
	stepper Stepper
	stride  float64 // Δ or ρ
	least   float64
	fixed   bool
	// With one shard no message can be late, so Δ need not hold a search back.
	// Its rounds are cut by work alone, which keeps two sides in step.
	byQuota bool
	work    int
	late    float64 // the work that late messages cause in a round, smoothed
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
func (p *Pace) Start(t *Task, search int, config PaceConfig) {
	*p = Pace{config: config, stepper: t.Stepper}
	if p.stepper == RhoStepping {
		p.stride, p.least, p.fixed = float64(t.Rho), 1, t.Rho > 0
		if !p.fixed {
			p.stride = leastWork
		}
		return
	}
	if p.stride, p.fixed = t.Delta, t.Delta > 0; !p.fixed {
		p.stride, p.least = 4*t.InitialBucketWidth, t.InitialBucketWidth/(1<<20)
		p.byQuota = p.config.Shards == 1 && (t.Rule == RadiiRule || len(t.Pairs) == 0)
		if t.Searches[search].Potential != NoPotential {
			p.stride = t.InitialBucketWidth
		}
	}
}

// Next returns θ, and the work after which a shard ends its round early. The
// search has got as far as level, and about ρ keys wait below rhoKey.
func (p *Pace) Next(level, rhoKey float64) (theta float64, quota int) {
	if quota = mostWork; !p.fixed {
		quota = min(2*p.target(), 2*max(mostWork, 8*p.barrier()))
	}
	switch {
	case p.stepper == BellmanFord:
		return math.Inf(1), mostWork
	case p.byQuota:
		return math.Inf(1), p.target()
	case p.stepper == DeltaStepping:
		return level + p.stride, quota
	case math.IsInf(rhoKey, 1): // Every key is in a message.
		return level, quota
	}
	return max(level, rhoKey), quota
}

// Rank returns each shard's share of ρ, or 0 if the stepper has no use for it.
func (p *Pace) Rank() int {
	if p.stepper != RhoStepping {
		return 0
	}
	return int(min(p.stride, math.MaxInt32))/p.config.Shards + 1
}

func (p *Pace) barrier() int {
	if p.config.Remote {
		return remoteBarrier
	}
	return localBarrier
}

func (p *Pace) target() int {
	if p.config.Remote {
		return min(p.work/2+remoteBarrier/8, 8*remoteBarrier*p.config.Shards)
	}
	target := min(p.work/workShare, mostWork*p.config.Shards)
	if p.config.Apart { // The sides learn of a meeting only when the round ends.
		target = min(target, int(math.Sqrt(float64(2*localBarrier*p.config.Shards*p.work))))
	}
	return target + leastWork
}

// Observe adapts the stride to a round.
func (p *Pace) Observe(r Round) {
	work, target := r.Scanned+r.Relaxed, p.target()
	if p.work += work; p.fixed || p.byQuota {
		return
	}
	p.late += (float64(r.Late*work)/float64(r.Scanned+1) - p.late) / 3
	factor := 1.0
	switch waste := p.late / float64(p.barrier()*p.config.Shards); {
	case r.Cut || waste > 8:
		factor = 0.6
	case waste > 1.5:
		factor = 0.8
	case waste > 0.5:
		factor = 0.92
	case !r.Held: // A longer stride would have found nothing more.
	case 4*work < p.barrier()*p.config.Shards:
		factor = min(float64(target)/float64(work+1), 2)
	case waste < 0.01:
		factor = min(float64(target)/float64(work+1), 1.15)
	case waste < 0.25:
		factor = min(float64(target)/float64(work+1), 1.02)
	}
	p.stride = min(max(p.stride*factor, p.least), math.MaxFloat64/4)
}
