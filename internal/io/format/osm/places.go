package osm

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
)

// nano is the nanodegrees in a degree.
const nano = 1e9

// places holds where all the nodes of a file are. Nodes come before the ways that
// say which of them matter, so they are kept delta-coded, at about six bytes each.
type places struct {
	runs []nodeRun
	// added holds the nodes that came one at a time, of which last is the latest.
	added nodeRun
	last  struct{ id, lon, lat int64 }
}

// nodeRun is three lists of deltas.
type nodeRun struct {
	ids, lons, lats []byte
	grid
	// sparse means that a place off the globe stands for a missing node.
	sparse bool
}

// grid says that a coordinate in nanodegrees is its offset + unit × the stored number.
type grid struct{ unit, lonOffset, latOffset int64 }

// add records the place of a node, in nanodegrees.
func (p *places) add(id, lon, lat int64) {
	p.added.unit = 1
	p.added.ids = binary.AppendVarint(p.added.ids, id-p.last.id)
	p.added.lons = binary.AppendVarint(p.added.lons, lon-p.last.lon)
	p.added.lats = binary.AppendVarint(p.added.lats, lat-p.last.lat)
	p.last.id = id
	p.last.lon = lon
	p.last.lat = lat
}

func (p *places) allRuns() []nodeRun { return append(p.runs, p.added) }

// find returns a longitude and a latitude for each of some ascending ids. Both are
// NaN for a node that the file lacks.
func (p *places) find(ids []int64) ([]float64, error) {
	coords := slices.Repeat([]float64{math.NaN()}, 2*len(ids))
	for _, run := range p.allRuns() {
		if err := run.place(&finder{ids: ids}, coords); err != nil {
			return nil, err
		}
	}
	return coords, nil
}

var errColumns = errors.New("the ids and places of some nodes do not match up")

func (r nodeRun) place(wanted *finder, coords []float64) error {
	ids, lons, lats := deltas{rest: r.ids}, deltas{rest: r.lons}, deltas{rest: r.lats}
	for len(ids.rest) > 0 {
		if !ids.next() || !lons.next() || !lats.next() {
			return errColumns
		}
		at, ok := wanted.find(ids.value)
		if !ok {
			continue
		}
		lon, lat := float64(r.lonOffset+r.unit*lons.value)/nano, float64(r.latOffset+r.unit*lats.value)/nano
		if math.Abs(lon) <= 180 && math.Abs(lat) <= 90 {
			coords[2*at], coords[2*at+1] = lon, lat
		} else if !r.sparse {
			return fmt.Errorf("node %d: %v, %v is not a longitude and a latitude", ids.value, lon, lat)
		}
	}
	if len(lons.rest)+len(lats.rest) > 0 {
		return errColumns
	}
	return nil
}

// finder looks up ids in an ascending list. The ids that it is asked for mostly
// ascend too, so it first tries the place of the last one and the place after that.
type finder struct {
	ids []int64
	at  int
}

func (f *finder) find(id int64) (at int, ok bool) {
	if f.at < len(f.ids) && f.ids[f.at] < id {
		f.at++
	}
	if f.at < len(f.ids) && f.ids[f.at] < id || f.at > 0 && f.ids[f.at-1] >= id {
		f.at, _ = slices.BinarySearch(f.ids, id)
	}
	return f.at, f.at < len(f.ids) && f.ids[f.at] == id
}
