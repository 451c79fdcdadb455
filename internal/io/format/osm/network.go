package osm

import (
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/rules"
	"github.com/ppsp-pipe/ppsp/internal/core/ways"
	"github.com/ppsp-pipe/ppsp/internal/road/profile"
)

// missing is the slot of a node that the file lacks.
const missing = math.MaxUint32

// kmhPerMetreASecond converts speeds.
const kmhPerMetreASecond = 3.6

// network turns an extract into a draft: first vertices, then edges, then rules.
type network struct {
	*extract
	draft *build.Draft
	timed bool // weights are seconds, not metres

	ways     ways.Builder
	rules    rules.Rules
	lastEdge uint32
}

// addVertices adds the nodes of the roads, in the order of their ids, and sets each
// road's slots. It returns the number of nodes that the file lacks.
func (n *network) addVertices(checkRoom func(edges, vertices int64) error) (lacking int, err error) {
	count := 0
	for _, r := range n.roads {
		count += len(r.nodes)
	}
	cited := make([]int64, 0, count)
	for _, r := range n.roads {
		cited = append(cited, r.nodes...)
	}
	ids, slots := rank(cited)
	if err := checkRoom(int64(count), int64(len(ids))); err != nil {
		return 0, err
	}
	coords, err := n.places.find(ids)
	if err != nil {
		return 0, err
	}
	slotOfRank := make([]uint32, len(ids))
	present := ids[:0] // Closing the gaps in place only ever moves an entry down.
	n.draft.Coords = coords[:0]
	for i, id := range ids {
		lon, lat := coords[2*i], coords[2*i+1]
		if math.IsNaN(lon) {
			slotOfRank[i] = missing
			continue
		}
		slotOfRank[i] = uint32(len(present))
		present = append(present, id)
		n.draft.SetCoords(slotOfRank[i], lon, lat)
	}
	n.draft.Names.DeclareAscending(present)
	for i, rank := range slots {
		slots[i] = slotOfRank[rank]
	}
	for _, r := range n.roads {
		r.slots, slots = slots[:len(r.nodes)], slots[len(r.nodes):]
		r.slots = slices.Compact(r.slots) // A way may list a node twice in a row.
	}
	return len(ids) - n.draft.Names.Count(), nil
}

// rank returns the distinct ids in ascending order, and the place among them of each
// given id. It is a radix sort, which is several times as fast as sorting and searching.
func rank(ids []int64) (distinct []int64, ranks []uint32) {
	if len(ids) == 0 {
		return nil, nil
	}
	const digitBits = 12 // three passes cover today's ids
	least := slices.Min(ids)
	span := uint64(slices.Max(ids) - least)
	order, next := make([]uint32, len(ids)), make([]uint32, len(ids))
	for i := range order {
		order[i] = uint32(i)
	}
	for shift := 0; span>>shift > 0; shift += digitBits {
		digit := func(id int64) uint64 { return uint64(id-least) >> shift % (1 << digitBits) }
		var starts [1<<digitBits + 1]uint32
		for _, id := range ids {
			starts[digit(id)+1]++
		}
		for d := range 1 << digitBits {
			starts[d+1] += starts[d]
		}
		for _, i := range order {
			start := &starts[digit(ids[i])]
			next[*start] = i
			*start++
		}
		order, next = next, order
	}
	distinct, ranks = make([]int64, 0, len(ids)), next
	for _, i := range order {
		if len(distinct) == 0 || distinct[len(distinct)-1] != ids[i] {
			distinct = append(distinct, ids[i])
		}
		ranks[i] = uint32(len(distinct) - 1)
	}
	return distinct, ranks
}

func (n *network) addEdges() {
	n.reserveEdges()
	for _, r := range n.roads {
		if !n.draft.Directed {
			either := profile.Travel{Access: max(r.forward.Access, r.backward.Access), Speed: max(r.forward.Speed, r.backward.Speed)}
			r.forward, r.backward = either, either
		}
		n.keepTimetable(r)
		switch {
		case !n.draft.Directed:
			n.addSteps(r, r.forward, profile.Travel{})
		case r.forward.Access != r.backward.Access && min(r.forward.Access, r.backward.Access) != profile.Closed:
			// An edge is local both ways or neither, so each direction gets edges of its own.
			n.addSteps(r, r.forward, profile.Travel{})
			n.addSteps(r, profile.Travel{}, r.backward)
		default:
			n.addSteps(r, r.forward, r.backward)
		}
	}
	n.draft.Ways = n.ways.Table
}

// reserveEdges makes room for every step in both directions, so that no list is copied as it grows.
func (n *network) reserveEdges() {
	steps := 0
	for _, r := range n.roads {
		steps += max(len(r.slots)-1, 0)
	}
	d := n.draft
	d.Tails = slices.Grow(d.Tails, 2*steps)
	d.Heads = slices.Grow(d.Heads, 2*steps)
	d.Weights = slices.Grow(d.Weights, 2*steps)
	if d.Directed {
		d.EdgeIDs = make([]uint32, 0, 2*steps)
	}
	if n.timed {
		d.Lengths = make([]float64, 0, steps)
	}
}

// keepTimetable sets the speed of a ferry so that it takes its stated time. A ferry
// that the border cuts short keeps the profile's speed.
func (n *network) keepTimetable(r *road) {
	if r.seconds == 0 || slices.Contains(r.slots, missing) {
		return
	}
	var metres float64
	for i := 1; i < len(r.slots); i++ {
		metres += n.metres(r.slots[i-1], r.slots[i])
	}
	if metres > 0 {
		r.forward.Speed = metres / r.seconds * kmhPerMetreASecond
		r.backward.Speed = r.forward.Speed
	}
}

func (n *network) metres(from, to uint32) float64 {
	p, q := n.draft.Coords[2*int(from):], n.draft.Coords[2*int(to):]
	return geo.Haversine(p[0], p[1], q[0], q[1])
}

// addSteps adds an edge for each step of a road, except those to or from a node
// that the file lacks.
func (n *network) addSteps(r *road, forward, backward profile.Travel) {
	before := n.lastEdge
	local := max(forward.Access, backward.Access) == profile.Local
	shunned := r.Is(ways.Ferry|ways.Tunnel) || r.Rank() == ways.Motorway
	for i := 1; i < len(r.slots); i++ {
		tail, head := r.slots[i-1], r.slots[i]
		if tail == missing || head == missing {
			continue
		}
		n.lastEdge++
		metres := n.metres(tail, head)
		n.addArc(tail, head, metres, forward)
		n.addArc(head, tail, metres, backward)
		if n.timed {
			n.draft.Lengths = append(n.draft.Lengths, metres)
		}
		if local {
			n.rules.LocalEdges = append(n.rules.LocalEdges, n.lastEdge)
		}
		if shunned {
			n.rules.ShunnedEdges = append(n.rules.ShunnedEdges, n.lastEdge)
		}
	}
	if n.lastEdge > before {
		n.ways.Add(r.Way, n.lastEdge)
	}
}

func (n *network) addArc(tail, head uint32, metres float64, travel profile.Travel) {
	if travel.Access == profile.Closed {
		return
	}
	weight := metres
	if n.timed {
		weight = metres / (travel.Speed / kmhPerMetreASecond)
	}
	n.draft.AddEdge(tail, head, weight, n.lastEdge)
}

// crossingMetres is about the width of a crossing of two divided roads.
const crossingMetres = 50

// addRules gives the draft its rules, unless it has no use for any.
func (n *network) addRules() {
	n.applyMarks()
	n.applyRestrictions()
	n.rules.UTurnClearance = crossingMetres
	if n.timed {
		n.rules.AngleDelays = n.profile.AngleDelays()
		n.rules.UTurnDelay = n.profile.Turns.UTurn.Value
	}
	n.rules.SnapToEdges = n.profile.Snap.String() != "vertex"
	if n.rules.SnapToEdges || n.rules.BindRoutes() {
		kept := n.rules // A pointer into n would keep the whole extract alive.
		n.draft.Rules = &kept
	}
}
