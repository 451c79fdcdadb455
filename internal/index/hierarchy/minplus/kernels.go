package minplus

import "unsafe"

// The assembly needs one full register of entries. It ends with a register that
// overlaps the one before, which is harmless: relaxing twice changes nothing.
const (
	narrowLanes = 8
	wideLanes   = 4
)

// Relax lowers best[i] to weight + onward[i], for each entry of onward.
func Relax[W Lane](best, onward []W, weight W) {
	best = best[:len(onward)]
	switch {
	case vectorized && Narrow[W]() && len(onward) >= narrowLanes:
		relax32(first(best), first(onward), len(onward), uint32(weight))
	case vectorized && !Narrow[W]() && len(onward) >= wideLanes:
		relax64(first(best), first(onward), len(onward), float64(weight))
	default:
		relaxPortable(best, onward, weight)
	}
}

// Carry is Relax for vectors with lengths. Wherever slack prefers the new path,
// its length replaces the one in best.
func Carry[W Lane](best, onward Vector[W], weight, length W, slack Slack) {
	count := len(onward.Weights)
	if !vectorized || Narrow[W]() || count < wideLanes {
		carryPortable(best, onward, weight, length, slack)
		return
	}
	carry64(first(best.Weights[:count]), first(best.Lengths[:count]), first(onward.Weights), first(onward.Lengths[:count]),
		count, float64(weight), float64(length), float64(slack))
}

// Track is Relax, and sets tags[i] to tag wherever best[i] falls.
func Track[W Lane](best, tags, onward []W, weight, tag W) {
	best, tags = best[:len(onward)], tags[:len(onward)]
	switch {
	case vectorized && Narrow[W]() && len(onward) >= narrowLanes:
		track32(first(best), first(tags), first(onward), len(onward), uint32(weight), uint32(tag))
	case vectorized && !Narrow[W]() && len(onward) >= wideLanes:
		track64(first(best), first(tags), first(onward), len(onward), float64(weight), float64(tag))
	default:
		trackPortable(best, tags, onward, weight, tag)
	}
}

// Meet returns the least a[i] + b[i] over the entries of a, or Infinity.
func Meet[W Lane](a, b []W) W {
	b = b[:len(a)]
	switch {
	case vectorized && Narrow[W]() && len(a) >= narrowLanes:
		return W(min(meet32(first(a), first(b), len(a)), Infinity32))
	case vectorized && !Narrow[W]() && len(a) >= wideLanes:
		return W(meet64(first(a), first(b), len(a)))
	}
	return meetPortable(a, b)
}

func first[W Lane](vector []W) unsafe.Pointer { return unsafe.Pointer(unsafe.SliceData(vector)) }
