package osm

import (
	"maps"
	"slices"
	"strconv"
	"strings"
)

// Tags are the keys and values of a way.
type Tags map[string]string

// Profile says which ways a kind of traveller may use, in which directions and
// how fast. Speeds are in km/h.
type Profile struct {
	// speeds lists the highway classes that are open unless a tag closes them.
	speeds map[string]float64
	// byPermit lists those that are closed unless the traveller's own key opens them.
	byPermit map[string]float64
	// otherwise, if not 0, is the speed on every other class.
	otherwise float64
	// access lists the keys that open or close a way, most specific first.
	// The first own of them name this traveller alone.
	access []string
	own    int
	// oneway lists the keys that restrict the direction, most specific first.
	oneway []string
	// contraflow lists the keys whose "opposite" values lift that restriction.
	contraflow []string
	// motor makes speed limits set the speed and motor roads open, and areas closed.
	motor bool
}

const walking = 5

var carSpeeds = map[string]float64{
	"motorway": 110, "motorway_link": 60, "trunk": 90, "trunk_link": 50, "primary": 65, "primary_link": 40,
	"secondary": 55, "secondary_link": 35, "tertiary": 45, "tertiary_link": 30, "unclassified": 35,
	"residential": 25, "road": 25, "service": 15, "living_street": 10,
}

// streets are the classes that bicycles and walkers share with cars.
var streets = []string{
	"trunk", "trunk_link", "primary", "primary_link", "secondary", "secondary_link", "tertiary", "tertiary_link",
	"unclassified", "residential", "road", "service", "living_street",
}

// Profiles holds each profile by name.
var Profiles = map[string]*Profile{
	"car": {
		speeds:   carSpeeds,
		byPermit: map[string]float64{"track": 15, "pedestrian": 10, "busway": 25},
		access:   []string{"motorcar", "motor_vehicle", "vehicle", "access"}, own: 2,
		oneway: []string{"oneway:motorcar", "oneway:motor_vehicle", "oneway"},
		motor:  true,
	},
	"bike": {
		speeds: withStreets(15, map[string]float64{"cycleway": 18, "track": 12, "path": 12, "living_street": 10}),
		byPermit: map[string]float64{
			"footway": 10, "pedestrian": 10, "bridleway": 10, "steps": 2, "busway": 15, "motorway": 15, "motorway_link": 15,
		},
		access: []string{"bicycle", "vehicle", "access"}, own: 1,
		oneway:     []string{"oneway:bicycle", "oneway"},
		contraflow: []string{"cycleway", "cycleway:left", "cycleway:right", "cycleway:both"},
	},
	"foot": {
		speeds: withStreets(walking, map[string]float64{
			"footway": walking, "pedestrian": walking, "path": walking, "track": walking, "cycleway": walking,
			"bridleway": walking, "corridor": walking, "platform": walking, "elevator": 3, "steps": 3,
		}),
		byPermit: map[string]float64{"busway": walking, "motorway": walking, "motorway_link": walking},
		access:   []string{"foot", "access"}, own: 1,
		oneway: []string{"oneway:foot"},
	},
	"all": {speeds: carSpeeds, otherwise: walking},
}

func withStreets(speed float64, others map[string]float64) map[string]float64 {
	speeds := make(map[string]float64)
	for _, class := range streets {
		speeds[class] = speed
	}
	maps.Copy(speeds, others)
	return speeds
}

// opens says whether a value of an access key opens a way. Other values say nothing.
var opens = map[string]bool{
	"yes": true, "designated": true, "official": true, "permissive": true, "destination": true, "customers": true,
	"discouraged": true, "dismount": true,
	"no": false, "private": false, "permit": false, "restricted": false, "agricultural": false, "forestry": false,
	"delivery": false, "emergency": false, "military": false, "psv": false, "bus": false, "use_sidepath": false,
}

type directions struct{ forward, backward bool }

// onewayValues leaves a reversible way closed: its direction depends on the hour.
var onewayValues = map[string]directions{
	"yes": {true, false}, "true": {true, false}, "1": {true, false}, "-1": {false, true}, "reverse": {false, true},
	"no": {true, true}, "false": {true, true}, "0": {true, true}, "alternating": {true, true}, "reversible": {},
}

// TwoWay reports whether the profile treats the two directions of every way alike.
func (p *Profile) TwoWay() bool { return len(p.oneway) == 0 }

// Speeds returns the speed along a way and against it; 0 where it is closed.
func (p *Profile) Speeds(tags Tags) (forward, backward float64) {
	if tags["highway"] == "" || p.motor && tags["area"] == "yes" {
		return 0, 0
	}
	open := p.directions(tags)
	if open.forward {
		forward = p.speed(tags, ":forward")
	}
	if open.backward {
		backward = p.speed(tags, ":backward")
	}
	return forward, backward
}

func (p *Profile) directions(tags Tags) directions {
	for _, key := range p.oneway {
		if key == "oneway" && slices.ContainsFunc(p.contraflow, func(k string) bool { return strings.HasPrefix(tags[k], "opposite") }) {
			return directions{true, true}
		}
		if open, ok := onewayValues[tags[key]]; ok {
			return open
		}
	}
	implied := tags["junction"] == "roundabout" || tags["junction"] == "circular" || tags["highway"] == "motorway"
	return directions{true, !implied || !slices.Contains(p.oneway, "oneway")}
}

func (p *Profile) speed(tags Tags, direction string) float64 {
	open, permit := p.admits(tags, direction)
	speed, listed := p.speeds[tags["highway"]]
	switch {
	case !open:
		return 0
	case !listed && permit:
		speed = p.byPermit[tags["highway"]]
	case !listed:
		speed = p.otherwise
	}
	if p.own > 0 && tags[p.access[0]] == "dismount" {
		return min(speed, walking)
	}
	if p.motor && speed > 0 {
		for _, key := range [...]string{"maxspeed" + direction, "maxspeed"} {
			if limit, ok := speedLimit(tags[key]); ok {
				return limit
			}
		}
	}
	return speed
}

// admits reports whether the access tags leave a way open, and whether they
// open it to this traveller by name.
func (p *Profile) admits(tags Tags, direction string) (open, permit bool) {
	for i, key := range p.access {
		if i == p.own && !p.motor && tags["motorroad"] == "yes" {
			return false, false
		}
		for _, values := range [...]string{tags[key+direction], tags[key]} {
			decided := false
			for value := range strings.SplitSeq(values, ";") {
				yes, known := opens[strings.TrimSpace(value)]
				open, decided = open || yes, decided || known
			}
			if decided {
				return open, open && i < p.own
			}
		}
	}
	return true, false
}

const mile = 1.609344

var (
	speedUnits = map[string]float64{"": 1, "km/h": 1, "kmh": 1, "kph": 1, "mph": mile, "knots": 1.852}
	// namedLimits holds the words that stand for a limit, alone or after a country code.
	namedLimits = map[string]float64{
		"walk": walking, "none": 130, "urban": 50, "rural": 90, "living_street": 10, "bicycle_road": 30,
		"nsl_single": 60 * mile, "nsl_dual": 70 * mile, "nsl_restricted": 30 * mile,
	}
)

// speedLimit reads a maxspeed value such as "50", "30 mph" or "DE:zone30". Of a
// list it takes the first.
func speedLimit(value string) (float64, bool) {
	value, _, _ = strings.Cut(value, ";")
	value = strings.TrimSpace(value[strings.LastIndexByte(value, ':')+1:])
	if limit, ok := namedLimits[value]; ok || value == "" {
		return limit, ok
	}
	value = strings.TrimPrefix(value, "zone")
	unit := strings.TrimLeft(value, "0123456789.")
	number, err := strconv.ParseFloat(value[:len(value)-len(unit)], 64)
	limit := number * speedUnits[strings.ToLower(strings.TrimSpace(unit))]
	return limit, err == nil && limit >= 1 && limit <= 400
}
