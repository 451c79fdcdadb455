package osrm

import (
	"cmp"
	"errors"
	"math"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
	"github.com/ppsp-pipe/ppsp/internal/road/snap"
)

// option is one parameter of a URL's query.
type option struct {
	name   string
	values string // those that are supported, for people
	set    func(q *request, value string) error
}

var (
	errMalformed   = errors.New("malformed")
	errUnsupported = errors.New("unsupported")
	errCount       = errors.New("not one element for each coordinate")
	errRange       = errors.New("out of range")
)

var generalOptions = []option{
	forEachPoint("radiuses", "metres or unlimited", func(q *request) *[]*float64 { return &q.radiuses }, parseRadius),
	forEachPoint("bearings", "degrees from north up to 360, a comma and a range up to 180", func(q *request) *[]*snap.Bearing { return &q.bearings }, parseBearing),
	choice("snapping", "default any", "", func(q *request, v string) { q.snapAnywhere = v == "any" }),
	choice("skip_waypoints", "true false", "", func(q *request, v string) { q.skipWaypoints = v == "true" }),
	// A hint only saves time, so it is right to give none and to ignore any.
	choice("generate_hints", "true false", "", nil),
	{"hints", "any; they are ignored", func(*request, string) error { return nil }},
	onlyDefaults("approaches", "unrestricted only", "unrestricted"),
	{"exclude", "none only", func(_ *request, v string) error { return unsupportedUnless(v == "none" || v == "") }},
}

// pathOptions say how a route or a trip is described.
var pathOptions = []option{
	choice("geometries", "polyline polyline6 geojson", "", func(q *request, v string) {
		q.precision = map[string]float64{"polyline": 1e5, "polyline6": 1e6}[v]
	}),
	choice("overview", "simplified full false", "by_legs", func(q *request, v string) { q.overview = v }),
	annotations("nodes", "distance", "duration", "datasources", "weight", "speed"),
	choice("steps", "true false", "", func(q *request, v string) { q.wantSteps = v == "true" }),
}

var routeOptions = slices.Concat(pathOptions, []option{
	indexes("waypoints", func(q *request) *[]int { return &q.waypoints }),
	choice("continue_straight", "default true false", "", func(q *request, v string) { q.straight = v == "true" }),
	{"alternatives", "true, false or a number", setAlternatives},
})

var tableOptions = []option{
	indexes("sources", func(q *request) *[]int { return &q.sources }),
	indexes("destinations", func(q *request) *[]int { return &q.destinations }),
	annotations("duration", "distance"),
	positive("scale_factor", func(q *request) *float64 { return &q.scale }),
	positive("fallback_speed", func(q *request) *float64 { return &q.fallbackSpeed }),
	choice("fallback_coordinate", "input snapped", "", func(q *request, v string) { q.fallbackSnapped = v == "snapped" }),
}

var nearestOptions = []option{
	{"number", "a whole number from 1", func(q *request, v string) (err error) {
		q.number, err = strconv.Atoi(v)
		if err == nil && q.number < 1 {
			return errRange
		}
		return err
	}},
}

// parseOptions splits the query itself, because net/url drops any parameter
// that holds a semicolon.
func (q *request) parseOptions(query string, own []option) error {
	known := slices.Concat(generalOptions, own)
	for field := range strings.FieldsFuncSeq(query, func(r rune) bool { return r == '&' }) {
		name, escaped, _ := strings.Cut(field, "=")
		i := slices.IndexFunc(known, func(o option) bool { return o.name == name })
		if i < 0 {
			return failf("InvalidQuery", "this service has no option %q", name)
		}
		value, err := url.PathUnescape(escaped)
		if err == nil {
			err = known[i].set(q, value)
		}
		switch {
		case err == nil:
		case errors.Is(err, errUnsupported):
			return failf("InvalidOptions", "%s=%s is not supported; this server takes %s", name, value, known[i].values)
		case errors.Is(err, errCount), errors.Is(err, errRange):
			return failf("InvalidOptions", "%s=%s is %v; it takes %s", name, value, err, known[i].values)
		default:
			return failf("InvalidQuery", "%s=%s is malformed; it takes %s", name, escaped, known[i].values)
		}
	}
	return nil
}

func unsupportedUnless(supported bool) error {
	if supported {
		return nil
	}
	return errUnsupported
}

// choice is an option with a few values, given between spaces. OSRM has one
// more if unsupported is not empty.
func choice(name, supported, unsupported string, set func(*request, string)) option {
	values := strings.Fields(supported)
	return option{name, strings.Join(values, " or "), func(q *request, v string) error {
		switch {
		case v != "" && v == unsupported:
			return errUnsupported
		case !slices.Contains(values, v):
			return errMalformed
		case set != nil:
			set(q, v)
		}
		return nil
	}}
}

// onlyDefaults is an option for each coordinate that must ask for nothing.
func onlyDefaults(name, values, standard string) option {
	return option{name, values, func(q *request, v string) error {
		elements := strings.Split(v, ";")
		if slices.ContainsFunc(elements, func(e string) bool { return e != "" && e != standard }) {
			return errUnsupported
		}
		if len(elements) != len(q.points) {
			return errCount
		}
		return nil
	}}
}

func annotations(kinds ...string) option {
	return option{"annotations", "true, false, or some of " + strings.Join(kinds, ","), func(q *request, v string) error {
		asked := strings.Split(v, ",")
		switch v {
		case "true":
			asked = kinds
		case "false":
			asked = nil
		}
		q.annotations = map[string]bool{}
		for _, kind := range asked {
			q.annotations[kind] = true
			if !slices.Contains(kinds, kind) {
				return errMalformed
			}
		}
		return nil
	}}
}

func indexes(name string, field func(*request) *[]int) option {
	return option{name, "all, or indexes of coordinates between semicolons", func(q *request, v string) error {
		list := field(q)
		*list = nil
		if v == "all" {
			return nil
		}
		for element := range strings.SplitSeq(v, ";") {
			i, err := strconv.Atoi(element)
			if err != nil {
				return err
			}
			if i < 0 || i >= len(q.points) {
				return errRange
			}
			*list = append(*list, i)
		}
		return nil
	}}
}

// orAll returns the indexes, or those of all the points if there are none.
func (q *request) orAll(indexes []int) []int {
	if indexes == nil {
		return upTo(len(q.points))
	}
	return indexes
}

// upTo returns the numbers from 0 that are below count.
func upTo(count int) []int {
	numbers := make([]int, count)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

func positive(name string, field func(*request) *float64) option {
	return option{name, "a number above 0", func(q *request, v string) (err error) {
		*field(q), err = parseNumber(v)
		if err == nil && *field(q) <= 0 {
			return errRange
		}
		return err
	}}
}

// setAlternatives takes any number, since the answer may have fewer routes than were asked for.
func setAlternatives(q *request, v string) error {
	number := cmp.Or(map[string]string{"true": "1", "false": "0"}[v], v)
	count, err := strconv.ParseUint(number, 10, 32)
	q.alternatives = int(min(count, service.MaxPaths))
	return err
}

// forEachPoint is an option with an element for each coordinate, which may be empty.
func forEachPoint[T any](name, values string, field func(*request) *[]*T, parse func(string) (T, error)) option {
	return option{name, values + ", for each coordinate", func(q *request, v string) error {
		elements := strings.Split(v, ";")
		if len(elements) != len(q.points) {
			return errCount
		}
		list := make([]*T, len(elements))
		for i, element := range elements {
			if element == "" {
				continue
			}
			value, err := parse(element)
			if err != nil {
				return err
			}
			list[i] = &value
		}
		*field(q) = list
		return nil
	}}
}

func parseRadius(text string) (float64, error) {
	if text == "unlimited" {
		return math.Inf(1), nil
	}
	metres, err := parseNumber(text)
	if metres < 0 {
		return 0, errRange
	}
	return metres, err
}

func parseBearing(text string) (b snap.Bearing, err error) {
	degrees, spread, _ := strings.Cut(text, ",")
	b.Degrees, err = parseNumber(degrees)
	if err != nil {
		return b, err
	}
	b.Range, err = parseNumber(spread)
	if b.Degrees < 0 || b.Degrees > 360 || b.Range < 0 || b.Range > 180 {
		return b, errRange
	}
	return b, err
}

func parseNumber(text string) (float64, error) {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, errMalformed
	}
	return x, nil
}
