package osrm

import (
	"cmp"
	"math"
	"net/url"
	"strings"

	"github.com/paulmach/orb"
)

// rejoinPolyline mends a URL that was split at a ? inside its polyline, where
// that character means a step of zero.
func rejoinPolyline(path, query string) (coordinates, options string) {
	if !strings.HasPrefix(path, "polyline") || strings.Contains(path, ")") {
		return path, query
	}
	end := strings.Index(query, ")") + 1
	format, options, _ := strings.Cut(query[end:], "?")
	rest, err := url.PathUnescape(query[:end] + format)
	if err != nil {
		return path, query
	}
	return path + "?" + rest, options
}

// parseCoordinates reads the last part of a URL's path.
func parseCoordinates(text string) (points []orb.Point, err error) {
	if strings.HasSuffix(text, ".flatbuffers") {
		return nil, failf("InvalidOptions", "the format flatbuffers is not supported; json is")
	}
	text = strings.TrimSuffix(text, ".json")
	if kind, rest, found := strings.Cut(text, "("); found {
		precision := map[string]float64{"polyline": 1e5, "polyline6": 1e6}[kind]
		encoded, closed := strings.CutSuffix(rest, ")")
		points = decodePolyline(encoded, precision)
		if precision == 0 || !closed || points == nil {
			return nil, failf("InvalidQuery", "the polyline is malformed")
		}
	} else {
		for element := range strings.SplitSeq(text, ";") {
			x, y, _ := strings.Cut(element, ",")
			lon, lonErr := parseNumber(x)
			lat, latErr := parseNumber(y)
			if cmp.Or(lonErr, latErr) != nil {
				return nil, failf("InvalidQuery", "coordinate %d is %q, not longitude,latitude", len(points), element)
			}
			points = append(points, orb.Point{lon, lat})
		}
	}
	for i, p := range points {
		if math.Abs(p.Lon()) > 180 || math.Abs(p.Lat()) > 90 {
			return nil, failf("InvalidValue", "coordinate %d is %v, which is not a longitude and then a latitude", i, p)
		}
	}
	return points, nil
}

// A polyline is the differences between points, latitude first. Each is a
// zigzag number in groups of five bits, least first; a character is a group,
// plus 32 if another follows, plus 63.
const (
	groupBits = 5
	groupMore = 1 << groupBits
	groupBase = 63
)

func encodePolyline(points []orb.Point, precision float64) string {
	var text []byte
	var last [2]int64
	for _, p := range points {
		for _, axis := range [2]int{1, 0} {
			step := int64(math.Round(p[axis]*precision)) - last[axis]
			last[axis] += step
			bits := uint64(step<<1 ^ step>>63)
			for ; bits >= groupMore; bits >>= groupBits {
				text = append(text, byte(bits%groupMore+groupMore+groupBase))
			}
			text = append(text, byte(bits+groupBase))
		}
	}
	return string(text)
}

// decodePolyline returns nil for text that is empty or malformed.
func decodePolyline(text string, precision float64) (points []orb.Point) {
	var at [2]int64
	var bits int64
	shift, axis := 0, 1
	for _, c := range []byte(text) {
		group := int64(c) - groupBase
		if group < 0 || group >= 2*groupMore || shift > 32 {
			return nil
		}
		bits |= group % groupMore << shift
		shift += groupBits
		if group >= groupMore {
			continue
		}
		at[axis] += bits>>1 ^ -(bits & 1)
		if axis == 0 {
			points = append(points, orb.Point{float64(at[0]) / precision, float64(at[1]) / precision})
		}
		bits, shift = 0, 0
		axis = 1 - axis
	}
	if shift != 0 || axis != 1 {
		return nil
	}
	return points
}
