package spatial

import "math"

// AppendOnSphere appends the three coordinates of a longitude and latitude, in
// degrees. Straight lines between such points rank as great circles do, even
// across the poles and the date line.
func AppendOnSphere(dst []float64, lon, lat, radius float64) []float64 {
	y, x := math.Sincos(lon * (math.Pi / 180))
	z, ring := math.Sincos(lat * (math.Pi / 180))
	return append(dst, radius*ring*x, radius*ring*y, radius*z)
}
