package osm

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// An OpenStreetMap file gives a vertex for each node of a usable way, by its
// OSM id, and an edge for each step from one node of the way to the next.

func sniffPBF(in *format.Input) bool { return IsPBF(in.Head) }

func readPBF(in *format.Input, d *build.Draft) error {
	return readOSM(in, d, func(e *Extract) error { return e.ReadPBF(in.Context, in.Content) })
}

func readOSM(in *format.Input, d *build.Draft, decode func(*Extract) error) error {
	name := cmp.Or(strings.ToLower(in.Options.Profile), "car")
	profile := Profiles[name]
	if profile == nil {
		return fmt.Errorf("%w: unknown profile %q; the profiles are %s",
			layout.ErrBadOption, in.Options.Profile, strings.Join(slices.Sorted(maps.Keys(Profiles)), ", "))
	}
	weight := strings.ToLower(in.Options.Weight)
	switch {
	case weight == "time", weight == "" && name != "all":
		d.Origin.Weight, d.Origin.WeightUnit, d.Origin.LengthUnit = "time", "s", "m"
		in.Note("weight: time in seconds")
	case weight == "distance", weight == "":
		d.Origin.Weight, d.Origin.WeightUnit = "distance", "m"
		in.Note("weight: distance in metres")
	default:
		return fmt.Errorf("%w: the weight of a map is time or distance, not %q", layout.ErrBadOption, in.Options.Weight)
	}
	d.Origin.Profile = name
	in.Note("profile: %s", name)

	extract := &Extract{Profile: profile}
	if err := decode(extract); err != nil {
		return err
	}
	if len(extract.Ways) == 0 {
		return fmt.Errorf("the map has no way that --profile %s may use", name)
	}
	ids, coords, err := extract.Places()
	if err != nil {
		return err
	}
	d.Directed, d.Metric = in.Options.IsDirected(!profile.TwoWay()), geo.GreatCircle
	for i, id := range ids {
		if !math.IsNaN(coords[2*i]) {
			d.SetCoords(d.Names.NumberSlot(id), coords[2*i], coords[2*i+1])
		}
	}
	if missing := len(ids) - d.Names.Count(); missing == len(ids) {
		return errors.New("the map has ways but none of their nodes")
	} else if missing > 0 {
		in.Note("border: ways stop at %s that the file lacks", text.Plural(missing, "node"))
	}
	var edges uint32
	for _, way := range extract.Ways {
		edges = addWay(d, way, edges)
	}
	return nil
}

// addWay adds the steps of a way after the edge with id last, and returns the
// new last id. A step to or from a node that the extract lacks is left out.
func addWay(d *build.Draft, way Way, last uint32) uint32 {
	timed := d.Origin.WeightUnit == "s"
	if !d.Directed {
		way.Forward, way.Backward = max(way.Forward, way.Backward), 0
	}
	add := func(tail, head uint32, metres, speed float64) {
		if speed > 0 && timed {
			d.AddEdge(tail, head, metres/(speed/3.6), last)
		} else if speed > 0 {
			d.AddEdge(tail, head, metres, last)
		}
	}
	tail, hasTail := uint32(0), false
	for _, node := range way.Nodes {
		head, hasHead := d.Names.FindNumber(node)
		if hasTail && hasHead && tail != head {
			p, q := d.Coords[2*int(tail):], d.Coords[2*int(head):]
			metres := geo.Haversine(p[0], p[1], q[0], q[1])
			last++
			add(tail, head, metres, way.Forward)
			add(head, tail, metres, way.Backward)
			if timed {
				d.Lengths = append(d.Lengths, metres)
			}
		}
		tail, hasTail = head, hasHead
	}
	return last
}
