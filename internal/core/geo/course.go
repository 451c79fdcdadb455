package geo

import "math"

// MetresPerDegree is the length of a degree of latitude.
const MetresPerDegree = EarthRadius * math.Pi / 180

// Toward returns how far east and north one point of two dimensions lies from another
// that is near it. On the Earth that is in metres, and the short way round.
func (g *Geometry) Toward(from, to []float64) (east, north float64) {
	east, north = to[0]-from[0], to[1]-from[1]
	if g.Metric != GreatCircle {
		return east, north
	}
	_, shrink := sincos(from[1] * (math.Pi / 180))
	return WrapLongitude(east) * shrink * MetresPerDegree, north * MetresPerDegree
}

// WrapLongitude brings a longitude, or the difference of two, between -180 and 180.
func WrapLongitude(degrees float64) float64 {
	switch {
	case degrees > 180:
		return degrees - 360
	case degrees < -180:
		return degrees + 360
	}
	return degrees
}

// Gap returns the true distance between two points of two dimensions.
func (g *Geometry) Gap(p, q []float64) float64 {
	if g.Metric == GreatCircle {
		return Haversine(p[0], p[1], q[0], q[1])
	}
	return math.Hypot(p[0]-q[0], p[1]-q[1])
}

// CourseLength returns the length of a course, which is the x and y of points joined
// by straight pieces.
func (g *Geometry) CourseLength(course []float64) float64 {
	var length float64
	for i := 2; i < len(course); i += 2 {
		length += g.Gap(course[i-2:], course[i:])
	}
	return length
}

// Travel returns the point that lies a share of the way along a course, and the
// number of the piece that it is on, from 0.
func (g *Geometry) Travel(course []float64, share float64) (point [2]float64, piece int) {
	if lastPiece := len(course)/2 - 2; lastPiece > 0 {
		rest := share * g.CourseLength(course)
		length := g.Gap(course, course[2:])
		for piece < lastPiece && rest > length {
			rest -= length
			piece++
			length = g.Gap(course[2*piece:], course[2*piece+2:])
		}
		share = min(rest/max(length, math.SmallestNonzeroFloat64), 1)
	}
	return g.Between(course[2*piece:], course[2*piece+2:], share), piece
}

// Between returns the point that lies a share of the way from p straight to q.
func (g *Geometry) Between(p, q []float64, share float64) [2]float64 {
	y := p[1] + share*(q[1]-p[1])
	if g.Metric == GreatCircle {
		return [2]float64{WrapLongitude(p[0] + share*WrapLongitude(q[0]-p[0])), y}
	}
	return [2]float64{p[0] + share*(q[0]-p[0]), y}
}
