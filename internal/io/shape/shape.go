// Package shape reads the points and lines in a table's cells, whether as WKT, as
// WKB, as a GeoPackage's blob or as GeoJSON. It keeps x and y, and drops a height
// or a measure. It is not left to orb, which refuses a third coordinate in WKT and WKB.
package shape

import (
	"bytes"
	"encoding/hex"
	"errors"
	"math"
	"regexp"
	"slices"

	"github.com/paulmach/orb"
)

// Kind is what a shape is made of, in one part or several.
type Kind uint8

// The kinds of shape.
const (
	None Kind = iota // not a shape, or an empty one
	Point
	Line
	Other // such as a polygon
)

// Shape is one geometry. It can be read into again, and then allocates nothing.
type Shape struct {
	Kind Kind
	XY   []float64 // of every point
	Ends []int     // where each part of a line ends in XY
	SRID int       // the code of its system of coordinates, or 0 if the cell has none

	binary []byte // scratch
}

// Part returns the x and y of each point in part i of a line.
func (s *Shape) Part(i int) []float64 {
	if i == 0 {
		return s.XY[:s.Ends[0]]
	}
	return s.XY[s.Ends[i-1]:s.Ends[i]]
}

var errMalformed = errors.New("the geometry is malformed or cut off")

// The ways in which a cell of each encoding starts.
var (
	startsWKT = regexp.MustCompile(`^(?i)(?:SRID=(\d+);)?` +
		`(?:MULTI)?(POINT|LINESTRING|POLYGON|GEOMETRYCOLLECTION|CIRCULARSTRING|COMPOUNDCURVE|CURVE)` +
		` ?(?:ZM|Z|M)? ?(?:\(\s*[-+.(\d]|\([A-Z]+ ?Z?M? ?\(|EMPTY)`)
	startsHex  = regexp.MustCompile(`^(?i)(?:01[0-9a-f]{2}0[0-9a-f]00[02468ace]0|00[02468ace]0000[0-9a-f]{3})[0-9a-f]{32}`)
	startsJSON = regexp.MustCompile(`^\{\s*"(?:type|coordinates|crs|bbox)"`)
	jsonLine   = regexp.MustCompile(`"coordinates"\s*:\s*\[\s*\[`)
	jsonType   = regexp.MustCompile(`"type"\s*:\s*"(?:Multi)?(Point|LineString|Polygon|GeometryCollection)"`)
)

// MostPoints bounds the points in a cell without reading them. In text a comma comes
// between any two, and in binary each has two numbers of eight bytes.
func MostPoints(cell []byte) int {
	const binaryPoint = 16
	return 1 + max(bytes.Count(cell, []byte(",")), len(cell)/binaryPoint)
}

// Read replaces s with the shape in a cell. An empty cell gives None.
func (s *Shape) Read(cell []byte) error {
	*s = Shape{XY: s.XY[:0], Ends: s.Ends[:0], binary: s.binary}
	if len(cell) == 0 {
		return nil
	}
	s.XY = slices.Grow(s.XY, 2*MostPoints(cell)) // Growing by steps would take several times the memory.
	if err := s.decode(cell); err != nil {
		return err
	}
	if slices.ContainsFunc(s.XY, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }) {
		return errors.New("the geometry has a coordinate that is not a finite number")
	}
	if len(s.XY) == 0 && s.Kind != Other {
		s.Kind = None
	}
	return nil
}

func (s *Shape) decode(cell []byte) (err error) {
	switch {
	case cell[0] <= littleEndian:
		return s.readWKB(cell)
	case bytes.HasPrefix(cell, []byte(geoPackageMagic)):
		return s.readGeoPackage(cell)
	case cell[0] == '{':
		return s.readGeoJSON(cell)
	case cell[0] != '0':
		return s.readWKT(cell)
	}
	s.binary, err = hex.AppendDecode(s.binary[:0], cell)
	if err != nil {
		return errMalformed
	}
	return s.readWKB(s.binary)
}

// KindOf tells the kind of a shape from the start of its cell, which may be cut.
func KindOf(cell string) Kind {
	if match := startsWKT.FindStringSubmatch(cell); match != nil {
		return kindNamed(match[2])
	}
	if startsJSON.MatchString(cell) {
		if match := jsonType.FindStringSubmatch(cell); match != nil {
			return kindNamed(match[1])
		}
		if jsonLine.MatchString(cell) { // The cut has taken a type that comes last.
			return Line
		}
		return None
	}
	const shortestWKB = 9
	isBinary := len(cell) >= shortestWKB && (cell[0] <= littleEndian || cell[:len(geoPackageMagic)] == geoPackageMagic)
	if !isBinary && !startsHex.MatchString(cell) {
		return None
	}
	var s Shape
	_ = s.decode([]byte(cell[:len(cell)&^1])) // The kind is known before a cut is met.
	return s.Kind
}

// endPart ends a part of a line. One without two points is left out.
func (s *Shape) endPart() {
	start := 0
	if len(s.Ends) > 0 {
		start = s.Ends[len(s.Ends)-1]
	}
	switch {
	case s.Kind != Line:
	case len(s.XY)-start < 4:
		s.XY = s.XY[:start]
	default:
		s.Ends = append(s.Ends, len(s.XY))
	}
}

// Orb returns a point or a line as a geometry of package orb.
func (s *Shape) Orb() orb.Geometry {
	if s.Kind == Point {
		return orb.Point(s.XY)
	}
	lines := make(orb.MultiLineString, len(s.Ends))
	for i := range lines {
		for point := range slices.Chunk(s.Part(i), 2) {
			lines[i] = append(lines[i], orb.Point(point))
		}
	}
	if len(lines) == 1 {
		return lines[0]
	}
	return lines
}
