// Package osm reads the road network out of OpenStreetMap data: it decodes the
// PBF format, and holds the profiles that say who may use a way. Profiles are
// read-only; an Extract belongs to one goroutine.
package osm

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Way is a way that the profile may use.
type Way struct {
	Nodes             []int64
	Forward, Backward float64 // km/h; 0 where it is closed
}

// Extract collects the usable ways of a file, and the places of all its nodes.
// Nodes come before the ways that say which of them matter, so they are kept
// delta-coded, at about six bytes each, and a file is read in one pass.
type Extract struct {
	Profile *Profile
	Ways    []Way

	runs []nodeRun
	// added holds the nodes of AddNode; last is the id, longitude and latitude of the latest.
	added nodeRun
	last  [3]int64
}

// nodeRun is three columns of signed varints, each a difference from the one
// before. A coordinate in nanodegrees is its offset + unit × the running sum.
type nodeRun struct {
	ids, lons, lats []byte
	grid
	// sparse means that a place off the globe stands for a missing node.
	sparse bool
}

type grid struct{ unit, lonOffset, latOffset int64 }

const nano = 1e9

// AddNode records the place of a node, in degrees.
func (e *Extract) AddNode(id int64, lon, lat float64) {
	e.add(id, int64(math.Round(lon*nano)), int64(math.Round(lat*nano)))
}

func (e *Extract) add(id, lon, lat int64) {
	e.added.ids = binary.AppendVarint(e.added.ids, id-e.last[0])
	e.added.lons = binary.AppendVarint(e.added.lons, lon-e.last[1])
	e.added.lats = binary.AppendVarint(e.added.lats, lat-e.last[2])
	e.added.unit, e.last = 1, [3]int64{id, lon, lat}
}

// AddWay records a copy of a way if the profile may use it.
func (e *Extract) AddWay(nodes []int64, tags Tags) bool {
	forward, backward := e.Profile.Speeds(tags)
	usable := forward > 0 || backward > 0
	if usable {
		e.Ways = append(e.Ways, Way{slices.Clone(nodes), forward, backward})
	}
	return usable
}

// Places returns the nodes that the ways cite, ascending, and a longitude and
// latitude for each. Both are NaN for a node that the extract lacks.
func (e *Extract) Places() (ids []int64, coords []float64, err error) {
	for _, way := range e.Ways {
		ids = append(ids, way.Nodes...)
	}
	slices.Sort(ids)
	ids = slices.Compact(ids)
	coords = slices.Repeat([]float64{math.NaN()}, 2*len(ids))
	for _, run := range append(e.runs, e.added) {
		if err := run.place(ids, coords); err != nil {
			return nil, nil, err
		}
	}
	return ids, coords, nil
}

var errColumns = errors.New("the ids and places of some nodes do not match up")

func (r nodeRun) place(wanted []int64, coords []float64) error {
	ids, lons, lats := deltas{rest: r.ids}, deltas{rest: r.lons}, deltas{rest: r.lats}
	at := 0 // Where the last id belongs in wanted. Ids mostly ascend, so the next is close.
	for len(ids.rest) > 0 {
		if !ids.next() || !lons.next() || !lats.next() {
			return errColumns
		}
		id := ids.value
		if at < len(wanted) && wanted[at] < id {
			at++
		}
		if at < len(wanted) && wanted[at] < id || at > 0 && wanted[at-1] >= id {
			at, _ = slices.BinarySearch(wanted, id)
		}
		if at == len(wanted) || wanted[at] != id {
			continue
		}
		lon, lat := float64(r.lonOffset+r.unit*lons.value)/nano, float64(r.latOffset+r.unit*lats.value)/nano
		if math.Abs(lon) <= 180 && math.Abs(lat) <= 90 {
			coords[2*at], coords[2*at+1] = lon, lat
		} else if !r.sparse {
			return fmt.Errorf("node %d: %v, %v is not a longitude and a latitude", id, lon, lat)
		}
	}
	if len(lons.rest)+len(lats.rest) > 0 {
		return errColumns
	}
	return nil
}

// deltas reads a delta-coded column.
type deltas struct {
	rest  []byte
	value int64
}

func (d *deltas) next() bool {
	delta, size := binary.Varint(d.rest)
	if size <= 0 {
		return false
	}
	d.rest, d.value = d.rest[size:], d.value+delta
	return true
}
