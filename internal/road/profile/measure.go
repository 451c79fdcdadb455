package profile

import (
	"strconv"
	"strings"
	"time"
)

const (
	metresPerFoot = 0.3048
	metresPerInch = 0.0254
)

var (
	lengthUnits = map[string]float64{"": 1, "m": 1, "cm": 0.01, "ft": metresPerFoot, "feet": metresPerFoot}
	inchUnits   = map[string]float64{"": metresPerInch, `"`: metresPerInch, "''": metresPerInch}
	weightUnits = map[string]float64{"": 1, "t": 1, "kg": 0.001, "st": 0.90718474, "lbs": 0.00045359237}
)

// parseMeasure reads a number above 0 that is followed by one of the units.
func parseMeasure(value string, units map[string]float64) (float64, bool) {
	if value == "" {
		return 0, false
	}
	value = strings.TrimSpace(value)
	unit := strings.TrimLeft(value, "0123456789.")
	number, err := strconv.ParseFloat(strings.TrimSuffix(value, unit), 64)
	number *= units[strings.TrimSpace(unit)]
	return number, err == nil && number > 0
}

// parseMetres reads a length such as 2.5, 7 ft or 6'6".
func parseMetres(value string) (float64, bool) {
	feet, inches, imperial := strings.Cut(value, "'")
	if !imperial {
		return parseMeasure(value, lengthUnits)
	}
	metres, ok := parseMeasure(feet+"ft", lengthUnits)
	rest, _ := parseMeasure(inches, inchUnits)
	return metres + rest, ok
}

func parseTonnes(value string) (float64, bool) { return parseMeasure(value, weightUnits) }

// parseDuration reads mm, hh:mm, hh:mm:ss or a period such as PT1H30M, and
// returns seconds, or 0 if it is none of these.
func parseDuration(value string) float64 {
	value = strings.ToLower(strings.TrimSpace(value))
	period, isPeriod := strings.CutPrefix(value, "pt")
	if !isPeriod {
		switch parts := strings.Split(value, ":"); len(parts) {
		case 1:
			period = parts[0] + "m"
		case 2:
			period = parts[0] + "h" + parts[1] + "m"
		case 3:
			period = parts[0] + "h" + parts[1] + "m" + parts[2] + "s"
		}
	}
	duration, err := time.ParseDuration(period)
	if err != nil {
		return 0
	}
	return max(duration.Seconds(), 0)
}
