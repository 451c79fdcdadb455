package osm

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/ways"
	"github.com/ppsp-pipe/ppsp/internal/io/budget"
	"github.com/ppsp-pipe/ppsp/internal/road/profile"
)

// extract is what a profile needs from a file, or from one block of it.
type extract struct {
	profile *profile.Profile
	budget  *budget.Budget
	owed    int // bytes that are in use, and not yet drawn from the budget

	places       places
	marks        []mark
	roads        []*road
	sightings    []sighting
	restrictions []restriction
}

// mark is a node that stops or delays the traveller.
type mark struct {
	id int64
	profile.Node
}

// road is a way that the traveller may use.
type road struct {
	ways.Way
	nodes             []int64
	forward, backward profile.Travel
	seconds           float64 // along the whole of a ferry, or 0
	repeated          bool    // the file has listed it before

	// slots holds the vertex of each node, or missing. It is set as the road is drafted.
	slots []uint32
}

// sighting is one listing of a way in the file, usable or not.
type sighting struct {
	id      int64
	road    *road  // nil if it is not usable
	version uint32 // 0 if it is not stated
	bare    bool   // it has no tag that matters, as when Overpass lists a way again for its nodes
}

// Roughly what things take in memory, in bytes.
const (
	perItem  = 32 // a sighting, mark, tag, member or string; or a node of a road, with the room to number it
	perRoad  = 256
	perPlace = 12
	// drawEvery spares the budget, which all goroutines share, a visit for each item.
	drawEvery = 64 << 10
)

// draw counts memory that is about to be used, and fails once the budget is spent.
func (e *extract) draw(bytes int) error {
	e.owed += bytes
	if e.owed < drawEvery {
		return nil
	}
	owed := e.owed
	e.owed = 0
	return e.budget.Draw(int64(owed))
}

// maxTags is far above the tags that matter on any real element. Further ones are left out.
const maxTags = 1000

// labelKeys describe a way, and do not change how it may be used.
var labelKeys = []string{"name", "ref", "destination", "destination:ref", "junction", "tunnel"}

// wants reports whether a key of a node or a way matters.
func (e *extract) wants(key string) bool {
	return e.profile.Reads(key) || slices.Contains(labelKeys, key)
}

func (e *extract) addNodeTags(id int64, tags profile.Tags) {
	if len(tags) == 0 {
		return
	}
	if node := e.profile.Node(tags); node != (profile.Node{Access: profile.Open}) {
		e.marks = append(e.marks, mark{id, node})
		e.owed += perItem
	}
}

// addWay notes a way. If it is usable, it returns its road, for the caller to give it its nodes.
func (e *extract) addWay(id int64, version uint32, tags profile.Tags) *road {
	seen := sighting{id: id, version: version, bare: len(tags) == 0}
	if use := e.profile.Way(tags); use.Usable() {
		seen.road = &road{Way: describe(id, use, tags), forward: use.Forward, backward: use.Backward, seconds: use.Seconds}
		e.owed += perRoad + len(seen.road.Ref) + len(seen.road.Signs)
		e.roads = append(e.roads, seen.road)
	}
	e.sightings = append(e.sightings, seen)
	e.owed += perItem
	return seen.road
}

func describe(id int64, use profile.Way, tags profile.Tags) ways.Way {
	way := ways.Way{ID: id, Class: use.Class, Name: tags.Get("name"), Ref: spaced(tags.Get("ref"), "; ")}
	if use.Backward.Access == profile.Closed { // Signs face those who go forward.
		number, place := spaced(tags.Get("destination:ref"), ", "), spaced(tags.Get("destination"), ", ")
		way.Signs = cmp.Or(number, place)
		if number != "" && place != "" {
			way.Signs = number + ": " + place
		}
	}
	if junction := tags.Get("junction"); junction == "roundabout" || junction == "circular" {
		way.Flags |= ways.Roundabout
	}
	if tunnel := tags.Get("tunnel"); tunnel != "" && tunnel != "no" && tunnel != "building_passage" {
		way.Flags |= ways.Tunnel
	}
	if use.Ferry {
		way.Flags |= ways.Ferry
	}
	if use.Pushed {
		way.Flags |= ways.Pushed
	}
	return way
}

// spaced rewrites a list such as "A 7;E 45" with another separator.
func spaced(list, separator string) string {
	return strings.ReplaceAll(strings.ReplaceAll(list, "; ", ";"), ";", separator)
}

// join adds what was found in each block of a file.
func (e *extract) join(parts []*extract) {
	sightings := make([][]sighting, len(parts))
	for i, part := range parts {
		e.places.runs = append(e.places.runs, part.places.allRuns()...)
		e.marks = append(e.marks, part.marks...)
		e.roads = append(e.roads, part.roads...)
		e.restrictions = append(e.restrictions, part.restrictions...)
		sightings[i] = part.sightings
	}
	e.sightings = slices.Concat(sightings...)
}

var errHistory = errors.New("this is a history file; choose one moment with osmium time-filter")

func errTwoVersions(kind string, id int64) error {
	return fmt.Errorf("%s %d appears in two versions, so %w", kind, id, errHistory)
}

// settleRepeats leaves one sighting of each way, in the order of their ids. Extracts
// that overlap repeat a way, which is harmless unless the copies differ.
func (e *extract) settleRepeats() error {
	byID := func(a, b sighting) int { return cmp.Compare(a.id, b.id) }
	if !slices.IsSortedFunc(e.sightings, byID) {
		slices.SortStableFunc(e.sightings, byID)
	}
	kept := e.sightings[:0]
	for _, seen := range e.sightings {
		if len(kept) == 0 || kept[len(kept)-1].id != seen.id || seen.id == noID {
			kept = append(kept, seen)
			continue
		}
		first := &kept[len(kept)-1]
		switch {
		case first.contradicts(seen):
			return errTwoVersions("way", seen.id)
		case first.road == nil:
			*first = seen
		case seen.road != nil:
			seen.road.repeated = true
		}
	}
	e.sightings = kept
	e.roads = slices.DeleteFunc(e.roads, func(r *road) bool { return r.repeated })
	return nil
}

// noID is the id of the ways of a file that does not number them.
const noID = 0

func (s sighting) contradicts(other sighting) bool {
	a, b := s.road, other.road
	switch {
	case s.version != 0 && other.version != 0 && s.version != other.version:
		return true
	case s.bare || other.bare:
		return false
	case a == nil || b == nil:
		return a != b
	}
	return a.Way != b.Way || a.forward != b.forward || a.backward != b.backward || !slices.Equal(a.nodes, b.nodes)
}

// findWay returns the road with an id, which is nil if the traveller may not use
// it, and whether the file has that way at all. It needs settleRepeats.
func (e *extract) findWay(id int64) (r *road, inFile bool) {
	at, inFile := slices.BinarySearchFunc(e.sightings, id, func(s sighting, id int64) int { return cmp.Compare(s.id, id) })
	if !inFile {
		return nil, false
	}
	return e.sightings[at].road, true
}
