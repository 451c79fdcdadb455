package service

import (
	"fmt"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/results"
	"github.com/ppsp-pipe/ppsp/internal/road/snap"
	"github.com/ppsp-pipe/ppsp/internal/road/turns"
)

// A point moves off a tiny island only if the mainland is near, and only if its question
// has no answer where it lies. So a snap notes where the point could go, and each
// question decides.

// ashoreMetres is how much farther than its island's edge a point may move: a walk
// across a large car park.
const ashoreMetres = 500

func (q *Query) islands() (*turns.Islands, error) { return turns.IslandsOf(layout.Of(q.Graph)) }

// islandOf returns nil for a place that is joined both ways with the main part of the graph.
func (q *Query) islandOf(how Snapping, p *Place, point []float64) (*results.Island, error) {
	islands, err := q.islands()
	if err != nil {
		return nil, err
	}
	isAshore := func(place layout.Ref) bool { return !islands.Stranded(place, false) && !islands.Stranded(place, true) }
	here := layout.Ref(p.Vertex)
	if isAshore(here) && layout.Of(q.Graph).Component(here.Index()) == 0 {
		return nil, nil
	}
	island := &results.Island{Point: slices.Clone(point)}
	if isAshore(here) {
		return island, nil // It is too large to leave, but still worth a word.
	}
	ashore, isNear := q.findAshore(how, snap.Snap{Place: here, Distance: p.Snap}, point, isAshore)
	if isNear {
		island.Ashore, island.Snap = graph.Vertex(ashore.Place), ashore.Distance
	}
	return island, nil
}

func (q *Query) findAshore(how Snapping, here snap.Snap, point []float64, isAshore func(layout.Ref) bool) (snap.Snap, bool) {
	locator, _ := q.snapper.locator() // It has found here.
	query := how.query(layout.Of(q.Graph))
	query.Accept = isAshore
	if !query.ToEdges {
		found, isNear := locator.MainlandVertex(point, here, query)
		return found, isNear && (!query.Limited || found.Distance <= query.Limit)
	}
	limit := here.Distance + ashoreMetres
	if !q.OnEarth() {
		limit = here.Distance + locator.ShortWay()
	}
	if !query.Limited || limit < query.Limit {
		query.Limit, query.Limited = limit, true
	}
	return locator.Best(point, query)
}

// alwaysLands reports whether a point leaves its island whatever the question. It does on a
// map that was read with no rule of the road, and on the first release's snapshots, whose
// answers are promised to stay.
func (q *Query) alwaysLands(how Snapping) bool {
	g := layout.Of(q.Graph)
	return (g.Origin.Profile != "" || g.Origin.PointsLand) && g.Rules == nil && how.SnapTo == ""
}

func onIsland(p Place) bool { return p.Island != nil }

func canLand(p *Place) bool { return p.Island != nil && p.Island.Ashore != graph.Vertex{} }

// Connect returns the sources and targets of a question, with each point moved off its
// island if no route joins it with any place on the other side. It leaves the given lists
// as they are. Every question does this itself; a front end that shows the places first asks.
func (q *Query) Connect(sources, targets []Place) ([]Place, []Place) {
	if !slices.ContainsFunc(sources, onIsland) && !slices.ContainsFunc(targets, onIsland) {
		return sources, targets
	}
	for followed := true; followed; {
		landedSources, landedTargets := q.land(sources, targets, false), q.land(targets, sources, true)
		followedSources := follow(landedSources, targets, landedTargets)
		followedTargets := follow(landedTargets, sources, landedSources)
		sources, targets, followed = landedSources, landedTargets, followedSources || followedTargets
	}
	q.warnOfCutOff(sources, targets, false)
	q.warnOfCutOff(targets, sources, true)
	return sources, targets
}

// follow moves, in place, each point that has moved on the other side of the question, and
// reports whether there was one. If it stayed, a point would have a distance to itself.
func follow(places, others, landedOthers []Place) (followed bool) {
	type move struct{ from, to graph.Vertex }
	moves := map[move]bool{}
	for i := range others {
		if others[i].Vertex != landedOthers[i].Vertex {
			moves[move{others[i].Vertex, landedOthers[i].Vertex}] = true
		}
	}
	for i := range places {
		if p := &places[i]; canLand(p) && moves[move{p.Vertex, p.Island.Ashore}] {
			goAshore(p)
			followed = true
		}
	}
	return followed
}

// connectPair is Connect for a question of a batch.
func (q *Query) connectPair(question *Question) {
	if onIsland(question.From) || onIsland(question.To) {
		sources, targets := q.Connect([]Place{question.From}, []Place{question.To})
		question.From, question.To = sources[0], targets[0]
	}
}

// connectStops is Connect for the legs of a trip, in place. A stop that moves for one leg
// may strand its neighbour on the other.
func (q *Query) connectStops(stops [][]Place) {
	for moved := true; moved; {
		moved = false
		for i := 1; i < len(stops); i++ {
			from, to := stops[i-1], stops[i]
			if !slices.ContainsFunc(slices.Concat(from, to), onIsland) || q.anyJoined(from, to) {
				continue
			}
			landedFrom, landedTo := q.land(from, to, false), q.land(to, from, true)
			moved = moved || !slices.Equal(landedFrom, from) || !slices.Equal(landedTo, to)
			copy(from, landedFrom)
			copy(to, landedTo)
		}
	}
	for i := 1; i < len(stops); i++ {
		q.warnOfCutOff(stops[i-1], stops[i], false)
		q.warnOfCutOff(stops[i], stops[i-1], true)
	}
}

// connectRoots is Connect for the sources of a tree, in place. A tree has an answer
// anywhere, so a point along an edge stays. A vertex is a rougher guess, and moves.
func (q *Query) connectRoots(sources []Place) {
	for i := range sources {
		p := &sources[i]
		if !onIsland(*p) {
			continue
		}
		islands, _ := q.islands() // The snap has found them.
		switch {
		case !islands.Stranded(layout.Ref(p.Vertex), q.Reverse):
		case canLand(p) && !q.SnapsToEdges():
			q.moveAshore(p)
		default:
			q.sayCutOff(p, q.Reverse)
		}
	}
}

// side is the good places at one end of a question, as those at the other end see them.
type side struct {
	islands    *turns.Islands
	others     *turns.Others
	places     []turns.Place
	components map[int]bool
	hasAshore  bool // some place is on the mainland
	canLand    bool // some place could move there
}

// sideOf needs a question in which some point is on an island.
func (q *Query) sideOf(places []Place, areTargets bool) *side {
	s := &side{components: map[int]bool{}}
	s.islands, _ = q.islands() // That point's snap has found them.
	for i := range places {
		if place := layout.Ref(places[i].Vertex); places[i].Err == nil && places[i].Vertex != (graph.Vertex{}) {
			s.places = append(s.places, turns.Place{Ref: place})
			s.components[layout.Of(q.Graph).Component(place.Index())] = true
			s.hasAshore = s.hasAshore || !s.islands.Stranded(place, areTargets)
			s.canLand = s.canLand || canLand(&places[i])
		}
	}
	s.others = s.islands.Others(s.places, areTargets)
	return s
}

// answers reports whether a stranded place has a route with the side. The route to
// itself counts only if the question asks for no other.
func (s *side) answers(place layout.Ref) bool {
	asksForOthers := slices.ContainsFunc(s.places, func(other turns.Place) bool { return other.Ref != place })
	return !asksForOthers || s.others.Joins(turns.Place{Ref: place})
}

// anyJoined reports whether a route may join some source with some target.
func (q *Query) anyJoined(sources, targets []Place) bool {
	from, to := q.sideOf(sources, false), q.sideOf(targets, true)
	joins := func(s, other *side, areTargets bool) bool {
		return slices.ContainsFunc(s.places, func(p turns.Place) bool {
			return s.islands.Stranded(p.Ref, areTargets) && other.answers(p.Ref)
		})
	}
	return from.hasAshore && to.hasAshore || joins(from, to, false) || joins(to, from, true)
}

// land returns the places at one end of a question, with those moved that gain by it.
func (q *Query) land(places, others []Place, areTargets bool) []Place {
	if !slices.ContainsFunc(places, onIsland) {
		return places
	}
	other := q.sideOf(others, !areTargets)
	places = slices.Clone(places)
	for i := range places {
		p := &places[i]
		here := layout.Ref(p.Vertex)
		mayGain := canLand(p) && (other.hasAshore || other.canLand)
		if mayGain && other.islands.Stranded(here, areTargets) && !other.answers(here) {
			q.moveAshore(p)
		}
	}
	return places
}

func (q *Query) moveAshore(p *Place) {
	if q.Warner != nil {
		q.Warner.far(fmt.Sprintf("%s is nearest to a part of the graph that is cut off, so it moves %s to the rest",
			pointName(p.Name, p.Island.Point), q.SnapText(p.Island.Snap)))
	}
	goAshore(p)
}

func goAshore(p *Place) {
	p.Vertex, p.Snap = p.Island.Ashore, p.Island.Snap
	p.Island = nil
}

// warnOfCutOff names the points at one end of a question whose islands cost them an answer.
func (q *Query) warnOfCutOff(places, others []Place, areTargets bool) {
	if q.Warner == nil || !slices.ContainsFunc(places, onIsland) {
		return
	}
	other := q.sideOf(others, !areTargets)
	for i := range places {
		p := &places[i]
		if !onIsland(*p) {
			continue
		}
		here := layout.Ref(p.Vertex)
		component := layout.Of(q.Graph).Component(here.Index())
		isApart := component != 0 && (len(other.components) > 1 || len(other.components) == 1 && !other.components[component])
		missesMainland := other.hasAshore && len(other.places) > 1
		if isApart || other.islands.Stranded(here, areTargets) && (missesMainland || !other.answers(here)) {
			q.sayCutOff(p, areTargets)
		}
	}
}

func (q *Query) sayCutOff(p *Place, isTarget bool) {
	if q.Warner == nil {
		return
	}
	islands, _ := q.islands() // The snap has found them.
	way := "joins it with"
	switch here := layout.Ref(p.Vertex); {
	case isTarget && islands.Stranded(here, true) && !islands.Stranded(here, false):
		way = "leads to it from"
	case !isTarget && islands.Stranded(here, false) && !islands.Stranded(here, true):
		way = "leads from it to"
	}
	q.Warner.cutOff(fmt.Sprintf("%s is cut off: no route %s the main part of the graph", pointName(p.Name, p.Island.Point), way))
}
