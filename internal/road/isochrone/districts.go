package isochrone

import (
	"cmp"
	"slices"
	"sort"
)

// Sources that lie far apart would share one grid, nearly all of it empty and too coarse
// for any of them. So each group of them gets a network of its own, in a box that no
// other group's area enters.

// clearance is the share of its size that a district keeps clear on each side. That is
// more than its area's fringe and the cells of its outline.
const clearance = 0.1

// district is a network whose area can be drawn without regard to any other.
type district struct {
	Network
	bounds  box
	reached int // places within the limit
}

// districts splits the network as it is reached within a limit.
func (n *Network) districts(limit, unit float64) []district {
	whole := []district{{Network: *n, reached: 1}}
	isOtherSource := func(p Place) bool { return p.Cost == 0 && p.Point != n.Places[0].Point }
	if !slices.ContainsFunc(n.Places, isOtherSource) {
		return whole
	}
	boxes := separate(n.reachedBoxes(limit), unit)
	if len(boxes) == 1 {
		return whole
	}
	districts := n.shareOut(boxes, unit)
	for i := range districts {
		d := &districts[i]
		source := slices.IndexFunc(d.Places, func(p Place) bool { return p.Cost == 0 })
		if source < 0 {
			return whole // It is reached by way of a vertex without coordinates.
		}
		d.Places[0], d.Places[source] = d.Places[source], d.Places[0]
		for _, p := range d.Places {
			if p.Cost <= limit {
				d.reached++
			}
		}
	}
	return districts
}

func (n *Network) reachedBoxes(limit float64) []box {
	var boxes []box
	for _, p := range n.Places {
		if p.Cost <= limit {
			boxes = append(boxes, box{p.Point, p.Point})
		}
	}
	for _, road := range n.Roads {
		if slices.ContainsFunc(road.Fronts, func(f Front) bool { return f.Cost <= limit }) {
			boxes = append(boxes, boxOf(road.Course))
		}
	}
	return boxes
}

// shareOut gives each box the places and roads that meet it. The boxes must run from west to east.
func (n *Network) shareOut(boxes []box, unit float64) []district {
	districts := make([]district, len(boxes))
	widest := 0.0
	for i, b := range boxes {
		districts[i].bounds = b.cleared(unit)
		widest = max(widest, districts[i].bounds.size())
	}
	eachMeeting := func(b box, visit func(*district)) {
		first := sort.Search(len(districts), func(i int) bool { return districts[i].bounds.low[0] >= b.low[0]-widest })
		for i := first; i < len(districts) && districts[i].bounds.low[0] <= b.high[0]; i++ {
			if districts[i].bounds.meets(b) {
				visit(&districts[i])
			}
		}
	}
	for _, p := range n.Places {
		eachMeeting(box{p.Point, p.Point}, func(d *district) { d.Places = append(d.Places, p) })
	}
	for _, road := range n.Roads {
		eachMeeting(boxOf(road.Course), func(d *district) { d.Roads = append(d.Roads, road) })
	}
	return districts
}

// separate merges boxes until each is clear of the others, and returns them from west to east.
func separate(boxes []box, unit float64) []box {
	for count := 0; count != len(boxes); {
		count = len(boxes)
		slices.SortFunc(boxes, func(a, b box) int { return cmp.Compare(a.cleared(unit).low[0], b.cleared(unit).low[0]) })
		if merged := mergeOnce(boxes, unit); len(merged) < count {
			boxes = merged
		}
	}
	return boxes
}

// mergeOnce sweeps eastward, and merges each box with those that it comes too near.
func mergeOnce(boxes []box, unit float64) []box {
	var passed, open []box
	for _, next := range boxes {
		west := next.cleared(unit).low[0]
		stillOpen := open[:0]
		for _, b := range open {
			switch around := b.cleared(unit); {
			case around.meets(next.cleared(unit)):
				next.add(b.low)
				next.add(b.high)
			case around.high[0] < west:
				passed = append(passed, b)
			default:
				stillOpen = append(stillOpen, b)
			}
		}
		open = append(stillOpen, next) //nolint:gocritic // Both are one array.
	}
	return append(passed, open...)
}

func boxOf(course []Point) box {
	b := box{course[0], course[0]}
	for _, p := range course {
		b.add(p)
	}
	return b
}

func (b *box) size() float64 { return max(b.high[0]-b.low[0], b.high[1]-b.low[1]) }

func (b *box) meets(other box) bool {
	return b.low[0] <= other.high[0] && other.low[0] <= b.high[0] && b.low[1] <= other.high[1] && other.low[1] <= b.high[1]
}

// cleared returns the box with its clearance.
func (b *box) cleared(unit float64) box {
	margin := clearance * max(b.size(), leastShareOfEdge*unit)
	return box{Point{b.low[0] - margin, b.low[1] - margin}, Point{b.high[0] + margin, b.high[1] + margin}}
}
