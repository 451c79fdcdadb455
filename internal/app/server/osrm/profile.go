package osrm

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// modes gives the traveller behind each name that clients put in a URL as its profile.
var modes = map[string]string{
	"driving": "driving", "driving-traffic": "driving", "drive": "driving", "car": "driving", "auto": "driving",
	"cycling": "cycling", "cycle": "cycling", "bicycle": "cycling", "bike": "cycling",
	"walking": "walking", "walk": "walking", "foot": "walking", "pedestrian": "walking", "hiking": "walking",
}

// modeOf returns who travels on a map, or "". An older snapshot has only its profile's name.
func modeOf(g *graph.Graph) string {
	origin := &layout.Of(g).Origin
	return cmp.Or(origin.Mode, modes[origin.Profile])
}

// profileNotice says so if a URL asks for another traveller than the map was read for.
// It is not an error, since many clients send "driving" to any server, as OSRM allows.
func profileNotice(g *graph.Graph, asked string) string {
	loaded, wanted := layout.Of(g).Origin.Profile, modes[strings.ToLower(asked)]
	if loaded == "" || wanted == "" || wanted == modeOf(g) {
		return ""
	}
	return fmt.Sprintf("these are not %s routes or times: the URL asks for %q, but this server has read its map with --profile %s",
		wanted, strings.ToLower(asked), filepath.Base(loaded))
}
