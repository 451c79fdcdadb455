package snap

import (
	"cmp"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

const (
	// onVertexMetres is how near a vertex a point counts as on it. Six decimals of a
	// degree, as routers give them, place a point within 8 cm.
	onVertexMetres = 0.1
	// A point within onRoadMetres of a shunned edge is meant to be on it. From any
	// farther, the edge counts as shunFactor times as far, and shunMetres more: about
	// the gap between a motorway and the street beside it.
	onRoadMetres = 1
	shunFactor   = 1.5
	shunMetres   = 25
	// roundingShare of the largest coordinate is more than rounding adds to a distance.
	roundingShare = 1e-14
)

// Bearing asks for an edge that may be travelled in about some direction.
type Bearing struct {
	Degrees float64 // clockwise from north
	Range   float64 // to either side
}

func (b *Bearing) allows(east, north float64) bool {
	degrees := math.Atan2(east, north) * 180 / math.Pi
	return math.Abs(math.Remainder(degrees-b.Degrees, 360)) <= b.Range
}

// edgeSearch finds the best feet of one point. It measures on a plane that touches the
// Earth at the point, which ranks the edges nearby as great circles would.
type edgeSearch struct {
	Query
	point   []float64
	k       int
	shunned []bool
	// x is the point's, moved round the Earth to where the boxes being searched have it.
	x, xScale, yScale float64

	best  []candidate // ascending
	bound float64     // the worst score that could still be among the best
	tie   float64     // scores that differ by no more are equal but for rounding
	index *edgeIndex
	room  []float64 // for the course of an edge that bends
}

type candidate struct {
	Snap
	score float64
}

func newEdgeSearch(point []float64, k int, q Query, shunned []bool) *edgeSearch {
	s := &edgeSearch{Query: q, point: point, k: k, shunned: shunned, xScale: 1, yScale: 1, bound: math.Inf(1)}
	if s.onEarth() {
		s.yScale = geo.MetresPerDegree
		s.xScale = geo.MetresPerDegree * math.Cos(point[1]*math.Pi/180)
	}
	if q.Limited {
		s.bound = shunFactor*q.Limit + shunMetres
	}
	return s
}

func (s *edgeSearch) onEarth() bool { return s.Graph.Geometry.Metric == geo.GreatCircle }

func (s *edgeSearch) searchIndex(index *edgeIndex) {
	s.index = index
	top := len(index.levels) - 1
	for _, b := range index.levels[top] {
		largest := max(-b.west, b.east, -b.south, b.north, math.Abs(s.point[0]), math.Abs(s.point[1]))
		s.tie = max(s.tie, roundingShare*largest*s.yScale)
	}
	s.x = s.point[0]
	s.visit(top, 0)
	if s.onEarth() {
		s.x -= math.Copysign(360, s.x)
		s.visit(top, 0)
	}
}

// visit searches the boxes of a level that lie in one box of the level above, nearest first.
func (s *edgeSearch) visit(level, parent int) {
	boxes := s.index.levels[level]
	first := parent * fanout
	boxes = boxes[first:min(first+fanout, len(boxes))]
	var squares [fanout]float64
	for i, b := range boxes {
		east := gap(s.x, b.west, b.east) * s.xScale
		north := gap(s.point[1], b.south, b.north) * s.yScale
		squares[i] = east*east + north*north
	}
	for range boxes {
		nearest := 0
		for i := range boxes {
			if squares[i] < squares[nearest] {
				nearest = i
			}
		}
		if squares[nearest] > s.bound*s.bound || math.IsInf(squares[nearest], 1) {
			return
		}
		squares[nearest] = math.Inf(1)
		if level > 0 {
			s.visit(level-1, first+nearest)
		} else {
			s.scan(first + nearest)
		}
	}
}

// gap returns how far x lies outside a range. The built-in max is slower, as it must
// allow for NaN.
func gap(x, low, high float64) float64 {
	switch {
	case x < low:
		return low - x
	case x > high:
		return x - high
	}
	return 0
}

// foot is the point of an edge that is nearest.
type foot struct {
	square float64 // of its distance
	piece  int     // where the straight piece that it is on begins in the course
	share  float64 // of that piece
}

func (s *edgeSearch) scan(leaf int) {
	edges := s.index.edges
	for i := leaf * fanout; i < min((leaf+1)*fanout, len(edges)); i++ {
		e := &edges[i]
		course := s.index.courseOf(e, &s.room)
		best := foot{square: math.Inf(1)}
		for at := 0; at+2 < len(course); at += 2 {
			east, north := (course[at]-s.x)*s.xScale, (course[at+1]-s.point[1])*s.yScale
			alongEast, alongNorth := s.direction(course[at:])
			var share float64
			if span := alongEast*alongEast + alongNorth*alongNorth; span > 0 {
				share = min(max(-(east*alongEast+north*alongNorth)/span, 0), 1)
			}
			east += share * alongEast
			north += share * alongNorth
			if square := east*east + north*north; square < best.square {
				best = foot{square, at, share}
			}
		}
		if best.square <= s.bound*s.bound && !math.IsInf(best.square, 1) {
			s.consider(e, course, best)
		}
	}
}

// direction returns the first straight piece of a course as a vector.
func (s *edgeSearch) direction(course []float64) (east, north float64) {
	return (course[2] - course[0]) * s.xScale, (course[3] - course[1]) * s.yScale
}

// consider keeps the foot on an edge, if it is allowed and among the best.
func (s *edgeSearch) consider(e *edge, course []float64, f foot) {
	c := candidate{score: math.Sqrt(f.square)}
	c.Distance = c.score
	if s.Limited && c.Distance > s.Limit {
		return
	}
	if int(e.id) < len(s.shunned) && s.shunned[e.id] && c.score > onRoadMetres {
		c.score = shunFactor*c.score + shunMetres
	}
	if c.score > s.bound {
		return
	}
	var ok bool
	c.Place, ok = s.placeAt(e, course, f)
	if !ok || s.Accept != nil && !s.Accept(c.Place) {
		return
	}
	s.keep(c)
}

// placeAt returns the place for a foot, and whether the query allows its edge.
func (s *edgeSearch) placeAt(e *edge, course []float64, f foot) (layout.Ref, bool) {
	g := s.Graph
	if int(max(e.tail, e.head)) >= g.Vertices {
		return layout.Ref{}, false // The version is older than the index.
	}
	if e.id == 0 {
		return g.Ref(e.tail), s.Bearing == nil
	}
	share := s.shareOf(course, f)
	if s.Bearing == nil && g.Metric.Changed() == 0 && g.Topology == s.index.graph.Topology {
		return g.Along(e.tail, e.head, e.id, share, layout.EitherWay), true // Every edge is there, and open.
	}
	forward, backward := g.ArcsThrough(g.Along(e.tail, e.head, e.id, 0, layout.Away))
	goesForward, goesBackward := s.isOpen(forward), s.isOpen(backward)
	if s.Bearing == nil {
		// A point on a vertex stays there, whatever is closed.
		place := g.Along(e.tail, e.head, e.id, share, layout.EitherWay)
		exists := forward != layout.None || backward != layout.None
		return place, goesForward || goesBackward || exists && place.Edge() == 0 && s.touches(f)
	}
	east, north := s.direction(course[f.piece:])
	goesForward = goesForward && s.Bearing.allows(east, north)
	goesBackward = goesBackward && s.Bearing.allows(-east, -north)
	heading := layout.EitherWay
	if !goesBackward {
		heading = layout.Away
	} else if !goesForward {
		heading = layout.Toward
	}
	place := g.Along(e.tail, e.head, e.id, share, heading)
	return place, goesForward || goesBackward
}

// touches reports whether the point lies on an edge, as far as coordinates can tell.
func (s *edgeSearch) touches(f foot) bool {
	return f.square == 0 || s.onEarth() && f.square <= onVertexMetres*onVertexMetres
}

func (s *edgeSearch) isOpen(arc uint32) bool {
	return arc != layout.None && !math.IsInf(s.Graph.Metric.Weight(arc), 1)
}

// shareOf returns how much of a course comes before a foot.
func (s *edgeSearch) shareOf(course []float64, f foot) float64 {
	if s.onEarth() && s.touches(f) {
		toStart := math.Hypot((course[0]-s.x)*s.xScale, (course[1]-s.point[1])*s.yScale)
		end := course[len(course)-2:]
		toEnd := math.Hypot((end[0]-s.x)*s.xScale, (end[1]-s.point[1])*s.yScale)
		if toStart <= min(toEnd, onVertexMetres) {
			return 0
		}
		if toEnd <= onVertexMetres {
			return 1
		}
	}
	const straight = 4 // numbers in a course without bends
	if len(course) == straight {
		return f.share
	}
	geometry := &s.Graph.Geometry
	before := geometry.CourseLength(course[:f.piece+2]) + f.share*geometry.Gap(course[f.piece:], course[f.piece+2:])
	return min(before/max(geometry.CourseLength(course), math.SmallestNonzeroFloat64), 1)
}

// keep puts a candidate in its rank. Edges that meet may give the same place.
func (s *edgeSearch) keep(c candidate) {
	if same := slices.IndexFunc(s.best, func(other candidate) bool { return other.Place == c.Place }); same >= 0 {
		if s.best[same].score <= c.score {
			return
		}
		s.best = slices.Delete(s.best, same, same+1)
	}
	rank := len(s.best)
	for rank > 0 && s.beats(c, s.best[rank-1]) {
		rank--
	}
	s.best = slices.Insert(s.best, rank, c)
	if len(s.best) >= s.k {
		s.best = s.best[:s.k]
		s.bound = s.best[s.k-1].score + s.tie
	}
}

// beats prefers the nearer place. Of edges that overlap it prefers the lightest, and
// then the first, so that the order in which they were found never matters.
func (s *edgeSearch) beats(a, b candidate) bool {
	if math.Abs(a.score-b.score) > s.tie {
		return a.score < b.score
	}
	return cmp.Or(
		cmp.Compare(s.weightAt(a.Place), s.weightAt(b.Place)),
		cmp.Compare(a.Place.Edge(), b.Place.Edge()),
		cmp.Compare(s.Graph.Position[a.Place.Index()], s.Graph.Position[b.Place.Index()]),
	) < 0
}

// weightAt returns the least weight of the edges that a place is on, or 0 for a vertex.
func (s *edgeSearch) weightAt(place layout.Ref) float64 {
	if place.Edge() == 0 {
		return 0
	}
	weight := math.Inf(1)
	away, toward := s.Graph.ArcsThrough(place)
	for _, arc := range [...]uint32{away, toward} {
		if arc != layout.None {
			weight = min(weight, s.Graph.Metric.Weight(arc))
		}
	}
	return weight
}

// results returns the best places, each with its true distance.
func (s *edgeSearch) results() []Snap {
	// Within this the plane is true to a few centimetres.
	const flatMetres = 500
	found := make([]Snap, len(s.best))
	for i, c := range s.best {
		found[i] = c.Snap
		if s.onEarth() && (c.Distance > flatMetres || c.Place.Edge() == 0) {
			found[i].Distance = s.Graph.Geometry.Gap(s.point, s.Graph.Locate(c.Place))
		}
	}
	return found
}
