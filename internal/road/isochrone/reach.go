package isochrone

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// These were set by eye, on maps of a town and of a countryside.
const (
	// gapBlocks is the widest gap between reached roads that is filled, in typical blocks.
	gapBlocks = 3
	// A gap wider than this share of the whole area is a hole, however few roads there are.
	gapShareOfArea = 0.25
	// gapEdges is the gap that is filled in any case, in mean edges, so that a few
	// long edges enclose an area.
	gapEdges = 1.5
	// An area goes beyond its outermost roads by a share of the widest gap, and by at
	// most a share of its own size.
	fringeShareOfGap  = 0.15
	fringeShareOfArea = 0.03
	// leastShareOfEdge is the size of an area that is one point.
	leastShareOfEdge = 0.01
)

// reach is a network, cut at one limit.
type reach struct {
	within, beyond        []segment // a place is a segment of no length
	strays                []Point   // the places over the limit
	places                []segment // the others
	bounds                box       // of what is within
	size                  float64   // the longer side of bounds, but never 0
	meanEdge, gap, fringe float64
}

type segment struct{ from, to Point }

func (s segment) length() float64 { return math.Hypot(s.to[0]-s.from[0], s.to[1]-s.from[1]) }

func (s segment) at(share float64) Point {
	return Point{s.from[0] + share*(s.to[0]-s.from[0]), s.from[1] + share*(s.to[1]-s.from[1])}
}

type box struct{ low, high Point }

func (b *box) add(p Point) {
	b.low = Point{min(b.low[0], p[0]), min(b.low[1], p[1])}
	b.high = Point{max(b.high[0], p[0]), max(b.high[1], p[1])}
}

// clip returns the part of a segment that is in the box, and whether there is any.
func (b *box) clip(s segment) (segment, bool) {
	first, last := 0.0, 1.0
	for axis := range 2 {
		from, run := s.from[axis], s.to[axis]-s.from[axis]
		if from < b.low[axis] && s.to[axis] < b.low[axis] || from > b.high[axis] && s.to[axis] > b.high[axis] {
			return s, false
		}
		if run != 0 {
			low, high := (b.low[axis]-from)/run, (b.high[axis]-from)/run
			first, last = max(first, min(low, high)), min(last, max(low, high))
		}
	}
	return segment{s.at(first), s.at(last)}, first <= last
}

func (b *box) clipAll(segments []segment) (inside []segment) {
	for _, s := range segments {
		if part, ok := b.clip(s); ok {
			inside = append(inside, part)
		}
	}
	return inside
}

func (n *Network) reach(limit, unit float64) *reach {
	r := &reach{bounds: box{n.Places[0].Point, n.Places[0].Point}}
	for _, p := range n.Places {
		if p.Cost <= limit {
			r.places = append(r.places, segment{p.Point, p.Point})
			r.bounds.add(p.Point)
		} else {
			r.strays = append(r.strays, p.Point)
			r.beyond = append(r.beyond, segment{p.Point, p.Point})
		}
	}
	var spans []span
	var touched, touchedLength float64
	for _, road := range n.Roads {
		spans = road.appendSpans(spans[:0], limit)
		length := r.addRoad(road.Course, spans)
		if len(spans) > 0 {
			touched++
			touchedLength += length
		}
	}
	for _, s := range r.within {
		r.bounds.add(s.from)
		r.bounds.add(s.to)
	}
	r.measure(cmp.Or(touchedLength/max(touched, 1), unit))
	return r
}

// span is a part of a road, as shares of its course.
type span struct{ from, to float64 }

// appendSpans appends the parts of the road that are within a limit, by their starts.
func (road *Road) appendSpans(spans []span, limit float64) []span {
	for _, f := range road.Fronts {
		if f.Cost > limit {
			continue
		}
		share := 1.0
		if f.Cost+f.Weight > limit {
			share = (limit - f.Cost) / f.Weight
		}
		if f.Back {
			spans = append(spans, span{max(f.Start-share, 0), f.Start})
		} else {
			spans = append(spans, span{f.Start, min(f.Start+share, 1)})
		}
	}
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.from, b.from) })
	return spans
}

// addRoad cuts a course where its spans begin and end, and returns its length.
func (r *reach) addRoad(course []Point, spans []span) (length float64) {
	for i := range course[1:] {
		length += segment{course[i], course[i+1]}.length()
	}
	done := 0.0
	for _, s := range spans {
		r.beyond = appendPart(r.beyond, course, done*length, s.from*length)
		r.within = appendPart(r.within, course, max(done, s.from)*length, s.to*length)
		done = max(done, s.to)
	}
	r.beyond = appendPart(r.beyond, course, done*length, length)
	return length
}

// appendPart appends the segments of a course that lie between two distances along it.
func appendPart(dst []segment, course []Point, from, to float64) []segment {
	for i := 0; i+1 < len(course) && max(from, 0) < to; i++ {
		s := segment{course[i], course[i+1]}
		length := s.length()
		if length > max(from, 0) {
			dst = append(dst, segment{s.at(max(from/length, 0)), s.at(min(to/length, 1))})
		}
		from -= length
		to -= length
	}
	return dst
}

// measure sets the sizes from the spacing of the roads.
func (r *reach) measure(meanEdge float64) {
	width, height := r.bounds.high[0]-r.bounds.low[0], r.bounds.high[1]-r.bounds.low[1]
	r.meanEdge = meanEdge
	r.size = max(width, height, leastShareOfEdge*meanEdge)
	roads := r.size
	for _, s := range slices.Concat(r.within, r.bounds.clipAll(r.beyond)) {
		roads += s.length()
	}
	block := 2 * width * height / roads // A square block has two sides of its own.
	r.gap = max(min(gapBlocks*block, gapShareOfArea*r.size), gapEdges*min(meanEdge, r.size))
	r.fringe = min(fringeShareOfGap*r.gap, fringeShareOfArea*r.size)
}

// refine returns the coarsest grid that leaves few strays inside, or else the finest
// that fits. Its cell divides that of the next larger area, if there is one.
func (r *reach) refine(ctx context.Context, outerCell, mostNodes float64) (*grid, error) {
	width, height := r.bounds.high[0]-r.bounds.low[0]+r.gap, r.bounds.high[1]-r.bounds.low[1]+r.gap
	finest := max(math.Sqrt(width*height/mostNodes), min(math.Sqrt(width*height/usualNodes), r.meanEdge/cellsPerEdge))
	cell := r.size / min(max(math.Sqrt(mostNodes)/firstCoarseness, fewestCells), firstCells)
	if !math.IsInf(outerCell, 1) {
		cell = outerCell / math.Exp2(max(math.Round(math.Log2(outerCell/cell)), 0))
	}
	for ctx.Err() == nil {
		g := r.fill(ctx, cell)
		strays := 0
		for _, p := range r.strays {
			if g.touches(p) {
				strays++
			}
		}
		if float64(strays) <= maxStrays*float64(strays+len(r.places)) || cell/2 < finest {
			return g, ctx.Err()
		}
		cell /= 2
	}
	return nil, ctx.Err()
}

// spareCells is a margin in which an outline can close.
const spareCells = 4

// fill returns the area on a grid, unless ctx ends. It works on one tile at a time, with
// a border of all that the tile depends on, and skips the tiles that no road is near.
func (r *reach) fill(ctx context.Context, cell float64) *grid {
	g := newGrid(r.bounds, cell, int(r.gap/2/cell)+spareCells)
	border := int(r.gap/cell) + spareCells
	side := max(tileCells, 3*border)
	for y := 0; y < g.height && ctx.Err() == nil; y += side {
		for x := 0; x < g.width; x += side {
			tile := g.part(x-border, y-border, side+2*border)
			if !r.fillTile(tile) {
				continue
			}
			for row := y; row < min(y+side, g.height); row++ {
				from := (row+g.bottom-tile.bottom)*tile.width + x + g.left - tile.left
				copy(g.inside[row*g.width+x:][:min(side, g.width-x)], tile.inside[from:])
			}
		}
	}
	return g
}

// fillTile reports whether any of the area is in the tile.
func (r *reach) fillTile(g *grid) bool {
	interior := g.interior()
	within, places := interior.clipAll(r.within), interior.clipAll(r.places)
	if len(within)+len(places) == 0 {
		return false
	}
	radius, fringe := float32(r.gap/2/g.cell), float32(r.fringe/g.cell)
	g.inside = make([]bool, g.width*g.height)
	toWithin, toOther := g.newDistances(), g.newDistances()
	for _, s := range within {
		g.along(s, func(x, y float64) {
			g.plant(toWithin, x, y)
			g.inside[int(y+0.5)*g.width+int(x+0.5)] = true // A road stays whole where it crosses another.
		})
	}
	for _, p := range places {
		x, y := g.locate(p.from)
		g.plant(toWithin, x, y)
		g.fillAround(x, y, 0)
	}
	g.spread(toWithin)

	// Growing the roads by a radius and shrinking them again closes the gaps between them.
	for i, distance := range toWithin {
		if distance > radius {
			toOther[i] = 0
		}
	}
	g.spread(toOther)
	for i, toOpenLand := range toOther {
		if toOpenLand <= radius-fringe && toWithin[i] > fringe {
			toWithin[i] = far
		}
		toOther[i] = far
	}

	for _, s := range interior.clipAll(r.beyond) {
		g.along(s, func(x, y float64) { g.plant(toOther, x, y) })
	}
	g.spread(toOther)
	for i, toBeyond := range toOther {
		g.inside[i] = g.inside[i] || toWithin[i] < toBeyond
	}
	return true
}
