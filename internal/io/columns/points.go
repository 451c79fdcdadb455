package columns

import (
	"cmp"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/shape"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// axes holds the names of two coordinates. All but the last are degrees.
var axes = [][2]string{{"lon", "lat"}, {"lng", "lat"}, {"long", "lat"}, {"longitude", "latitude"}, {"x", "y"}}

// Point is the columns of two coordinates. If they are one column, it holds a shape.
type Point struct {
	X, Y    int
	Degrees bool   // they are named as longitude and latitude
	word    string // what the two names share, such as "stop" in stop_lon and stop_lat
}

// Namesake returns the column that the point is named after, such as stop for stop_lon
// and stop_lat, or -1.
func (p Point) Namesake(header []string) int {
	if p.word == "" || p.X == p.Y {
		return -1
	}
	return Find(header, p.word)
}

// Points finds each two columns such as lon and lat, or x and y, alone or with a
// word that they share. Those in degrees come first.
func Points(header []string) (points []Point) {
	keys := keysOf(header[:min(len(header), mostNames)])
	for i, axis := range axes {
		for x, key := range keys {
			word, y := counterpart(keys, key, axis)
			if y >= 0 && !slices.ContainsFunc(points, func(p Point) bool { return p.Y == y }) {
				points = append(points, Point{x, y, i < len(axes)-1, word})
			}
		}
	}
	return points
}

// FindPoint returns the point in a header. One without a shared word comes first.
func FindPoint(header []string) (Point, bool) {
	points := Points(header)
	if len(points) == 0 {
		return Point{}, false
	}
	return points[max(0, slices.IndexFunc(points, func(p Point) bool { return p.word == "" }))], true
}

// shapePoints returns a Point for each column of shapes such as POINT (8 50).
func shapePoints(t *rows.Table) (points []Point) {
	for _, column := range t.Shapes(shape.Point) {
		points = append(points, Point{column, column, inDegrees(t, column), Key(rows.CellAt(t.Header, column))})
	}
	return points
}

// inDegrees reports whether a column of points is known to be longitude and latitude.
// A file that says so by default may be wrong, so its first point must be in range.
func inDegrees(t *rows.Table, column int) bool {
	var s shape.Shape
	for _, cells := range t.Sample {
		if s.Read([]byte(rows.CellAt(cells, column))) == nil && s.Kind == shape.Point {
			return (t.System.Degrees || shape.SystemOf(s.SRID).Degrees) && InDegrees(s.XY[0], s.XY[1])
		}
	}
	return false
}

// PointOf returns the point in a table: its geometry, or else what FindPoint finds.
func PointOf(t *rows.Table) (Point, bool) {
	named, ok := FindPoint(t.Header)
	// A layer's geometry is newer than columns that it was made from. In text it has no system.
	if shapes := shapePoints(t); len(shapes) > 0 && (!ok || t.Kind != "") {
		return shapes[0], true
	}
	return named, ok
}

// TwoPoints finds a source and a target among the points of a table. Their words
// tell which is which, as in from_lon and to_lon or x1 and x2. Failing that, the
// first two of one kind are taken, and are only Possible. They are in turn, unless
// one's word says otherwise, as in dest_lon before lon.
func TwoPoints(t *rows.Table) (ends [2]Point, certainty Certainty) {
	points := append(Points(t.Header), shapePoints(t)...)
	shared := make([]string, len(points))
	for i, p := range points {
		shared[i] = p.word
	}
	if named := Endpoints(shared); named.Certainty != Unnamed {
		return [2]Point{points[named.Source], points[named.Target]}, Sure
	}
	for i := 1; i < len(points); i++ {
		a, b := points[i-1], points[i]
		if a.Degrees != b.Degrees || a.word == b.word || (a.X == a.Y) != (b.X == b.Y) {
			continue
		}
		if isTargetWord(a.word) || isSourceWord(b.word) {
			a, b = b, a
		}
		return [2]Point{a, b}, Possible
	}
	return ends, Unnamed
}

// PointsOfEnds returns the points that are named as an end, such as target_lon and
// target_lat. Either may be nil.
func PointsOfEnds(header []string) (source, target *Point) {
	for _, p := range slices.Backward(Points(header)) {
		switch {
		case isSourceWord(p.word):
			source = &p
		case isTargetWord(p.word):
			target = &p
		}
	}
	return source, target
}

// PointIn returns the point in one or two given columns. Names such as lat and lon
// put them in order.
func PointIn(t *rows.Table, given []int) Point {
	x, y := given[0], given[len(given)-1]
	if p, ok := FindPoint([]string{rows.CellAt(t.Header, x), rows.CellAt(t.Header, y)}); ok && p.Degrees {
		return Point{X: given[p.X], Y: given[p.Y], Degrees: true}
	}
	return Point{X: x, Y: y, Degrees: x == y && inDegrees(t, x)}
}

// Read returns the point in the current row. Degrees must be in range.
func (p Point) Read(t *rows.Table) (x, y float64, err error) {
	names := [2]string{"x", "y"}
	if p.Degrees {
		names = [2]string{"longitude", "latitude"}
	}
	if p.X == p.Y {
		x, y, err = readShape(t, p.X)
	} else {
		var xErr, yErr error
		x, xErr = t.Coordinate(p.X, names[0])
		y, yErr = t.Coordinate(p.Y, names[1])
		err = cmp.Or(xErr, yErr)
	}
	if err != nil {
		return 0, 0, err
	}
	if p.Degrees && !InDegrees(x, y) {
		return 0, 0, t.Errorf("longitude %v and latitude %v are not on the Earth; are they swapped?", x, y)
	}
	return x, y, nil
}

func readShape(t *rows.Table, column int) (x, y float64, err error) {
	var s shape.Shape
	if err := s.Read(t.Cell(column)); err != nil {
		return 0, 0, t.Errorf("%w", err)
	}
	if s.Kind != shape.Point || len(s.XY) != 2 {
		return 0, 0, t.Errorf("the geometry is not one point")
	}
	return s.XY[0], s.XY[1], nil
}

// InDegrees reports whether x and y could be a longitude and a latitude.
func InDegrees(x, y float64) bool { return x >= -180 && x <= 180 && y >= -90 && y <= 90 }

// Axes is the columns of a point in any number of dimensions. As in a Point, one
// column twice holds a shape.
type Axes struct {
	Columns []int
	Degrees bool
}

// AxesOf returns the columns that the user gave, or else those of PointOf, or else none.
func AxesOf(t *rows.Table, given []string) (Axes, error) {
	chosen, err := Coordinate.AllGiven(t, given)
	p, ok := PointOf(t)
	switch {
	case err != nil:
		return Axes{}, err
	case len(chosen) == 2 || len(chosen) == 1 && slices.Contains(t.Shapes(shape.Point), chosen[0]):
		p = PointIn(t, chosen)
	case chosen != nil || !ok:
		return Axes{Columns: chosen}, nil
	}
	return Axes{[]int{p.X, p.Y}, p.Degrees}, nil
}

// Append appends the current row's point. Number reads a coordinate that is not in degrees.
func (a *Axes) Append(dst []float64, t *rows.Table, number func(column int, what string) (float64, error)) ([]float64, error) {
	if a.Degrees || len(a.Columns) == 2 && a.Columns[0] == a.Columns[1] {
		x, y, err := Point{X: a.Columns[0], Y: a.Columns[1], Degrees: a.Degrees}.Read(t)
		return append(dst, x, y), err
	}
	for _, column := range a.Columns {
		x, err := number(column, "coordinate")
		if err != nil {
			return nil, err
		}
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return nil, t.Errorf("coordinate %s is not a finite number", text.Quote(t.Cell(column)))
		}
		dst = append(dst, x)
	}
	return dst, nil
}
