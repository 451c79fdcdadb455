package tour

import (
	"math"
	"slices"
)

// ending is the best way to end at some visit after some set of stops.
type ending struct {
	cost   float64
	before int // the visit
}

// Best returns the order of least cost, or nil if every order lacks a leg. It is Held and
// Karp's dynamic program (1962), whose time and memory double with each stop.
func (t *Table) Best(interrupted func() error) ([]int, error) {
	visits, last := len(t.StopOf), t.stops()-1
	// A set has a bit for each stop but the first.
	bit := func(visit int) int { return 1 << t.StopOf[visit] >> 1 }
	all := 1<<last - 1
	best := slices.Repeat([]ending{{cost: math.Inf(1)}}, (all+1)*visits)
	for visit := range slices.Index(t.StopOf, 1) {
		best[visit].cost = 0
	}
	// The sets without the last stop come first, and nothing follows the others.
	for set := range all/2 + 1 {
		if err := interrupted(); err != nil {
			return nil, err
		}
		for from, here := range best[set*visits:][:visits] {
			if math.IsInf(here.cost, 1) {
				continue
			}
			for to, leg := range t.row(from) {
				next := &best[(set|bit(to))*visits+to]
				if bit(to)&^set != 0 && here.cost+leg < next.cost {
					*next = ending{here.cost + leg, from}
				}
			}
		}
	}
	complete, visit := best[all*visits:], 0
	for other := range complete {
		if complete[other].cost < complete[visit].cost {
			visit = other
		}
	}
	if math.IsInf(complete[visit].cost, 1) {
		return nil, nil
	}
	order := make([]int, last+1)
	for place, set := last, all; place > 0; place-- {
		order[place] = t.StopOf[visit]
		visit, set = best[set*visits+visit].before, set&^bit(visit)
	}
	return order, nil
}
