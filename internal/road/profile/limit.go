package profile

import "strings"

const kmPerMile = 1.609344

// limitKeys give a speed limit, most trusted first. The last three name the rule
// that sets it, such as DE:urban.
var limitKeys = []string{"maxspeed", "maxspeed:type", "source:maxspeed", "zone:maxspeed"}

// speedLimit returns the limit in km/h for one direction of a way.
func speedLimit(tags Tags, direction string) (float64, bool) {
	for _, key := range limitKeys {
		for _, value := range [...]string{tags.getSuffixed(key, direction), tags.Get(key)} {
			namesRule := strings.Contains(value, ":") // A source may as well be a year, or a survey's number.
			if limit, ok := parseLimit(value); ok && (key == "maxspeed" || namesRule) {
				return limit, true
			}
		}
	}
	return 0, false
}

// usualLimits holds the words that stand for a limit, alone or after a country's code.
var usualLimits = map[string]float64{
	"walk": 5, "living_street": 10, "bicycle_road": 30, "urban": 50, "rural": 90, "trunk": 110, "motorway": 130, "none": 130,
	"nsl_restricted": 30 * kmPerMile, "nsl_single": 60 * kmPerMile, "nsl_dual": 70 * kmPerMile,
}

// countryLimits holds the limits that differ from the usual ones.
var countryLimits = map[string]float64{
	"ar:urban": 40, "ar:rural": 110,
	"at:rural": 100, "at:trunk": 100,
	"be:motorway": 120, "be-bru:urban": 30, "be-bru:rural": 70, "be-vlg:rural": 70,
	"bg:motorway": 140,
	"by:urban":    60, "by:motorway": 110,
	"ca-on:rural": 80,
	"ch:rural":    80, "ch:trunk": 100, "ch:motorway": 120,
	"de:living_street": 7, "de:rural": 100,
	"dk:rural": 80,
	"es:trunk": 90, "es:motorway": 120,
	"fi:rural": 80, "fi:motorway": 120,
	"fr:rural": 80,
	"gb:urban": 30 * kmPerMile, "gb:rural": 60 * kmPerMile, "gb:motorway": 70 * kmPerMile,
	"gb:zone20": 20 * kmPerMile, "gb-wls:nsl_restricted": 20 * kmPerMile,
	"lv:living_street": 20,
	"nl:rural":         80, "nl:trunk": 100,
	"no:rural": 80, "no:motorway": 110,
	"ph:urban": 40, "ph:rural": 80, "ph:motorway": 100,
	"pl:expressway": 120, "pl:motorway": 140,
	"pt:motorway":      120,
	"ro:trunk":         100,
	"ru:living_street": 20, "ru:urban": 60, "ru:motorway": 110,
	"se:rural": 70, "se:motorway": 110,
	"za:urban": 60, "za:rural": 100, "za:motorway": 120,
}

var speedUnits = map[string]float64{"": 1, "km/h": 1, "kmh": 1, "kph": 1, "mph": kmPerMile, "knots": 1.852}

// A limit outside these bounds, in km/h, is a mistake in the map.
const (
	minLimit = 1
	maxLimit = 400
)

// parseLimit reads a value such as "50", "30 mph", "DE:rural" or "DE:zone30". Of
// a list it takes the first.
func parseLimit(value string) (float64, bool) {
	if value == "" {
		return 0, false
	}
	value, _, _ = strings.Cut(value, ";")
	value = strings.ToLower(strings.TrimSpace(value))
	value = strings.Replace(value, "uk:", "gb:", 1)
	if limit, ok := countryLimits[value]; ok {
		return limit, true
	}
	value = strings.TrimSpace(value[strings.LastIndexByte(value, ':')+1:])
	if limit, ok := usualLimits[value]; ok {
		return limit, true
	}
	limit, ok := parseMeasure(strings.TrimPrefix(value, "zone"), speedUnits)
	return limit, ok && limit >= minLimit && limit <= maxLimit
}
