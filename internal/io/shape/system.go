package shape

import (
	"regexp"
	"slices"
	"strconv"
)

// System is a system of coordinates. The zero System is an unknown one.
type System struct {
	Name    string // such as EPSG:32632
	Degrees bool   // x and y are longitude and latitude
}

// WGS84 is the system of GeoJSON and GeoParquet, unless a file names another.
var WGS84 = System{Name: "OGC:CRS84", Degrees: true}

// The EPSG numbers its systems in degrees from 4001 to 4999, but for those in
// laterDegrees, which are national ones of recent date.
const (
	firstDegrees, lastDegrees = 4001, 4999
	firstEPSG, lastEPSG       = 1024, 32767
)

var laterDegrees = []int{6318, 6365, 6668, 6706, 7844, 8237, 9470}

// SystemOf returns the system with an EPSG code. It is unknown for any other number.
func SystemOf(code int) System {
	if code < firstEPSG || code > lastEPSG {
		return System{}
	}
	degrees := code >= firstDegrees && code <= lastDegrees || slices.Contains(laterDegrees, code)
	return System{Name: "EPSG:" + strconv.Itoa(code), Degrees: degrees}
}

var (
	epsgCode    = regexp.MustCompile(`(?i)EPSG[:/][\d.]*?[:/]?(\d{4,5})\b`)
	degreeWords = regexp.MustCompile(`(?i)CRS:?(84|83|27)|proj=longlat|^wgs ?84$|^GEOGC`)
)

// SystemNamed knows names such as EPSG:4326, urn:ogc:def:crs:OGC:1.3:CRS84 and
// +proj=utm +zone=32. Any other name is taken for a projection.
func SystemNamed(name string) System {
	if match := epsgCode.FindStringSubmatch(name); match != nil {
		code, _ := strconv.Atoi(match[1]) // It is digits.
		return SystemOf(code)
	}
	const longestName = 80
	return System{Name: name[:min(len(name), longestName)], Degrees: degreeWords.MatchString(name)}
}
