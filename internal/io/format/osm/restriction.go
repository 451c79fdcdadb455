package osm

import (
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/rules"
	"github.com/ppsp-pipe/ppsp/internal/road/profile"
)

// memberKind has the numbers that PBF uses.
type memberKind uint8

const (
	nodeMember memberKind = iota
	wayMember
	relationMember
)

// member is one part of a relation.
type member struct {
	id   int64
	role string
	kind memberKind
}

// restriction is a relation that forbids a turn, or all turns but one.
type restriction struct {
	id      int64
	rule    profile.Rule
	isUTurn bool
	// The members, by role and kind. A no_entry may have several ways from, and a no_exit several to.
	from, viaNodes, viaWays, to []int64
}

// maxViaWays is far above any real restriction, and bounds the work of joining them up.
const maxViaWays = 100

func (e *extract) addRestriction(id int64, members []member, tags profile.Tags) {
	rule, value := e.profile.Restriction(tags)
	if rule == profile.ForOthers {
		return
	}
	r := restriction{id: id, rule: rule, isUTurn: strings.HasSuffix(value, "_u_turn")}
	for _, m := range members {
		switch {
		case m.role == "from" && m.kind == wayMember:
			r.from = append(r.from, m.id)
		case m.role == "to" && m.kind == wayMember:
			r.to = append(r.to, m.id)
		case m.role == "via" && m.kind == wayMember:
			r.viaWays = append(r.viaWays, m.id)
		case m.role == "via" && m.kind == nodeMember:
			r.viaNodes = append(r.viaNodes, m.id)
		}
	}
	e.restrictions = append(e.restrictions, r)
	e.owed += perRoad
}

// hasRoles reports whether the restriction has the members that its rule needs.
func (r *restriction) hasRoles() bool {
	viaOneNode := len(r.viaNodes) == 1 && len(r.viaWays) == 0
	viaWays := len(r.viaNodes) == 0 && len(r.viaWays) > 0 && len(r.viaWays) <= maxViaWays
	return len(r.from) > 0 && (viaOneNode || viaWays) && len(r.to) > 0
}

// applyRestrictions turns restrictions into runs, and counts them. One whose turn
// the traveller could not make anyway is not counted.
func (n *network) applyRestrictions() {
	counts := &n.rules.Restrictions
	seen := make(map[int64]bool)
	for _, r := range n.restrictions {
		if seen[r.id] && r.id != noID {
			continue
		}
		seen[r.id] = true
		if r.rule == profile.Conditional {
			counts.Conditional++
			continue
		}
		runs, wellFormed := n.runsOf(r)
		if !wellFormed {
			counts.Malformed++
		} else if len(runs) > 0 {
			counts.Applied++
			n.rules.Runs = append(n.rules.Runs, runs...)
		}
	}
}

// runsOf returns a run for each pair of a way from and a way to that can be travelled.
func (n *network) runsOf(r restriction) (runs []rules.Run, wellFormed bool) {
	from, hasFrom := n.findRoads(r.from)
	via, hasVia := n.findRoads(r.viaWays)
	to, hasTo := n.findRoads(r.to)
	if r.rule == profile.Malformed || !r.hasRoles() || !hasFrom || !hasVia || !hasTo {
		return nil, false
	}
	if len(via) < len(r.viaWays) {
		return nil, true
	}
	passages := chains(via)
	if len(r.viaNodes) > 0 {
		if slot, ok := n.draft.Names.FindNumber(r.viaNodes[0]); ok {
			passages = []passage{{vertices: []uint32{slot}, open: true}}
		}
	}
	kind := rules.Banned
	if r.rule == profile.Only {
		kind = rules.Mandatory
	}
	// When a mapper splits a way, both halves may stay members, so some need not meet the rest.
	meets := len(from) < len(r.from) || len(to) < len(r.to)
	for _, entry := range from {
		exits := 0
		for _, exit := range to {
			turns := turnsBetween(entry, passages, exit, r.isUTurn)
			meets = meets || len(turns) > 0
			turns = binding(turns, kind)
			exits += len(turns)
			// A way that goes on past the junction leaves it open which side is meant. Only a
			// U-turn is the same from both.
			eitherSide := r.isUTurn && entry == exit
			if !eitherSide && (len(turns) > 1 || kind == rules.Mandatory && exits > 1) {
				return nil, false
			}
			for _, turn := range turns {
				runs = append(runs, rules.Run{Vertices: turn.vertices, Kind: kind})
			}
		}
	}
	return runs, meets
}

// binding returns the turns that a rule of this kind has any effect on. A mandatory turn
// into the wrong end of a one-way street still forbids the other turns.
func binding(turns []turn, kind rules.Kind) []turn {
	turns = slices.DeleteFunc(turns, func(t turn) bool { return !t.open })
	if kind == rules.Mandatory && !slices.ContainsFunc(turns, func(t turn) bool { return t.exitOpen }) {
		return turns
	}
	return slices.DeleteFunc(turns, func(t turn) bool { return !t.exitOpen })
}

// findRoads returns those of some ways that are usable, and whether the file has them all.
func (n *network) findRoads(ids []int64) (roads []*road, inFile bool) {
	for _, id := range ids {
		r, inFile := n.findWay(id)
		if !inFile {
			return nil, false
		}
		if r != nil {
			roads = append(roads, r)
		}
	}
	return roads, true
}

// passage is some vertices in a row.
type passage struct {
	vertices []uint32
	open     bool // it may be travelled in this direction
}

// turn is a passage with a step before and after. It is open if all but the last step are.
type turn struct {
	passage
	exitOpen bool
}

// turnsBetween extends the passages by a step of entry before, and one of exit after.
func turnsBetween(entry *road, passages []passage, exit *road, isUTurn bool) (turns []turn) {
	for _, p := range passages {
		for _, before := range entry.neighbours(p.vertices[0]) {
			for _, after := range exit.neighbours(p.vertices[len(p.vertices)-1]) {
				if isUTurn && entry == exit && len(p.vertices) == 1 && before.slot != after.slot {
					continue
				}
				vertices := slices.Concat([]uint32{before.slot}, p.vertices, []uint32{after.slot})
				turns = append(turns, turn{passage{vertices, before.leadsIn && p.open}, after.leadsOut})
			}
		}
	}
	return turns
}

// neighbour is the vertex next to another along a road.
type neighbour struct {
	slot              uint32
	leadsIn, leadsOut bool // one may travel from it, and to it
}

func (r *road) neighbours(slot uint32) (found []neighbour) {
	forward, backward := r.forward.Access != profile.Closed, r.backward.Access != profile.Closed
	for i := 1; i < len(r.slots); i++ {
		before, after := r.slots[i-1], r.slots[i]
		if after == slot && before != missing {
			found = append(found, neighbour{slot: before, leadsIn: forward, leadsOut: backward})
		}
		if before == slot && after != missing {
			found = append(found, neighbour{slot: after, leadsIn: backward, leadsOut: forward})
		}
	}
	return found
}

// chains returns the passages that run through all the roads end to end. The roads
// may be listed in any order, and drawn in either direction.
func chains(roads []*road) (passages []passage) {
	var ends []uint32
	for _, r := range roads {
		if len(r.slots) < 2 || slices.Contains(r.slots, missing) {
			return nil
		}
		ends = append(ends, r.slots[0], r.slots[len(r.slots)-1])
	}
	slices.Sort(ends)
	for _, start := range slices.Compact(ends) {
		if p, ok := chainFrom(start, slices.Clone(roads)); ok {
			passages = append(passages, p)
		}
	}
	return passages
}

func chainFrom(start uint32, left []*road) (passage, bool) {
	p := passage{vertices: []uint32{start}, open: true}
	for len(left) > 0 {
		end := p.vertices[len(p.vertices)-1]
		i := slices.IndexFunc(left, func(r *road) bool { return r.slots[0] == end || r.slots[len(r.slots)-1] == end })
		if i < 0 {
			return p, false
		}
		slots, travel := slices.Clone(left[i].slots), left[i].forward
		if slots[0] != end {
			slices.Reverse(slots)
			travel = left[i].backward
		}
		p.vertices = append(p.vertices, slots[1:]...)
		p.open = p.open && travel.Access != profile.Closed
		left = slices.Delete(left, i, i+1)
	}
	return p, true
}
