package osm

import (
	"cmp"
	"errors"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/road/profile"
)

// Numbers of fields, from the format's osmformat.proto.
const (
	blockStrings   = 1
	blockGroup     = 2
	blockUnit      = 17
	blockLatOffset = 19
	blockLonOffset = 20

	groupNode     = 1
	groupDense    = 2
	groupWay      = 3
	groupRelation = 4

	// These are shared by nodes, ways and relations.
	elementID     = 1
	elementKeys   = 2
	elementValues = 3
	elementInfo   = 4

	infoVersion = 1

	nodeLat   = 8
	nodeLon   = 9
	denseTags = 10

	wayNodes = 8
	wayLats  = 9
	wayLons  = 10

	memberRoles = 8
	memberIDs   = 9
	memberKinds = 10
)

// defaultUnit is the nanodegrees in a unit of a coordinate, unless a block says otherwise.
const defaultUnit = 100

var errStrings = errors.New("a tag of a way, node or relation is not in the table of strings")

// block decodes one PrimitiveBlock.
type block struct {
	*extract
	grid
	strings []string
	// wanted says which strings are keys that matter, so that other tags cost little.
	wanted []bool

	// Scratch space.
	fields fields
	tags   profile.Tags
}

func (e *extract) addBlock(data []byte) error {
	b := block{extract: e, grid: grid{unit: defaultUnit}}
	var err error
	m := message{rest: data}
	for err == nil && m.next() {
		switch m.field {
		case blockStrings:
			err = b.addStrings(m.bytes)
		case blockUnit:
			b.unit = int64(m.number)
		case blockLatOffset:
			b.latOffset = int64(m.number)
		case blockLonOffset:
			b.lonOffset = int64(m.number)
		}
	}
	err = cmp.Or(err, m.err)
	// The groups take a second pass, as they may come before the strings and the grid.
	for m = (message{rest: data}); err == nil && m.next(); {
		if m.field == blockGroup {
			err = b.addGroup(m.bytes)
		}
	}
	return cmp.Or(err, b.budget.Draw(int64(b.owed)))
}

func (b *block) addStrings(table []byte) error {
	if err := b.draw(len(table)); err != nil {
		return err
	}
	all := string(table) // One copy serves all the strings.
	m := message{rest: table}
	for m.next() {
		if m.field == 1 {
			if err := b.draw(perItem); err != nil {
				return err
			}
			end := len(table) - len(m.rest)
			word := all[end-len(m.bytes) : end]
			b.strings = append(b.strings, word)
			b.wanted = append(b.wanted, b.wants(word))
		}
	}
	return m.err
}

var elementDecoders = map[int]func(*block) error{
	groupNode: (*block).decodeNode, groupDense: (*block).decodeDenseNodes,
	groupWay: (*block).decodeWay, groupRelation: (*block).decodeRelation,
}

func (b *block) addGroup(group []byte) error {
	m := message{rest: group}
	for m.next() {
		decode := elementDecoders[int(m.field)]
		if decode == nil {
			continue
		}
		if err := cmp.Or(b.draw(0), b.fields.read(m.bytes)); err != nil {
			return err
		}
		if err := decode(b); err != nil {
			return err
		}
	}
	return m.err
}

// addTag appends to b.tags, and reports whether both numbers are those of strings.
func (b *block) addTag(key, value uint64, evenUnwanted bool) bool {
	if max(key, value) >= uint64(len(b.strings)) {
		return false
	}
	if (b.wanted[key] || evenUnwanted) && len(b.tags) < maxTags {
		b.tags = append(b.tags, profile.Tag{Key: b.strings[key], Value: b.strings[value]})
	}
	return true
}

// decodeTags fills b.tags from the element in b.fields.
func (b *block) decodeTags(evenUnwanted bool) error {
	b.tags = b.tags[:0]
	keys, values := varints{rest: b.fields[elementKeys]}, varints{rest: b.fields[elementValues]}
	for len(keys.rest)+len(values.rest) > 0 {
		if !keys.next() || !values.next() || !b.addTag(keys.value, values.value, evenUnwanted) {
			return errStrings
		}
	}
	return nil
}

// identity returns the id and version of the way or relation in b.fields.
func (b *block) identity() (id int64, version uint32) {
	first := varints{rest: b.fields[elementID]}
	first.next()
	for info := (message{rest: b.fields[elementInfo]}); info.next(); {
		if info.field == infoVersion {
			return int64(first.value), uint32(max(int32(info.number), 0)) // -1 stands for none.
		}
	}
	return int64(first.value), 0
}

func (b *block) decodeNode() error {
	id, lat, lon := deltas{rest: b.fields[elementID]}, deltas{rest: b.fields[nodeLat]}, deltas{rest: b.fields[nodeLon]}
	if !id.next() || !lat.next() || !lon.next() {
		return errMalformed
	}
	b.owed += perPlace
	b.places.add(id.value, b.lonOffset+b.unit*lon.value, b.latOffset+b.unit*lat.value)
	err := b.decodeTags(false)
	b.addNodeTags(id.value, b.tags)
	return err
}

func (b *block) decodeDenseNodes() error {
	b.addPlaces(elementID, nodeLon, nodeLat, false)
	// Each node has pairs of a key and a value, and then a 0.
	ids, words := deltas{rest: b.fields[elementID]}, varints{rest: b.fields[denseTags]}
	for len(words.rest) > 0 && ids.next() {
		b.tags = b.tags[:0]
		for words.next() && words.value != 0 {
			key := words.value
			if !words.next() || !b.addTag(key, words.value, false) {
				return errStrings
			}
		}
		b.addNodeTags(ids.value, b.tags)
		if err := b.draw(0); err != nil {
			return err
		}
	}
	return nil
}

// addPlaces keeps a copy of three fields as they are.
func (b *block) addPlaces(ids, lons, lats int, sparse bool) {
	b.owed += perRoad + len(b.fields[ids]) + len(b.fields[lons]) + len(b.fields[lats])
	b.places.runs = append(b.places.runs, nodeRun{
		ids: slices.Clone(b.fields[ids]), lons: slices.Clone(b.fields[lons]), lats: slices.Clone(b.fields[lats]),
		grid: b.grid, sparse: sparse,
	})
}

func (b *block) decodeWay() error {
	if err := b.decodeTags(false); err != nil {
		return err
	}
	id, version := b.identity()
	r := b.addWay(id, version, b.tags)
	if r == nil {
		return nil
	}
	count := countNumbers(b.fields[wayNodes])
	if err := b.draw(count * perItem); err != nil {
		return err
	}
	r.nodes = make([]int64, 0, count)
	for nodes := (deltas{rest: b.fields[wayNodes]}); len(nodes.rest) > 0; {
		if !nodes.next() {
			return errMalformed
		}
		r.nodes = append(r.nodes, nodes.value)
	}
	if len(b.fields[wayLats]) > 0 { // The way carries the places of its nodes.
		b.addPlaces(wayNodes, wayLons, wayLats, true)
	}
	return nil
}

func (b *block) decodeRelation() error {
	if err := b.decodeTags(true); err != nil || !profile.IsRestriction(b.tags) {
		return err
	}
	if err := b.draw(countNumbers(b.fields[memberIDs]) * perItem); err != nil {
		return err
	}
	var members []member
	ids, roles, kinds := deltas{rest: b.fields[memberIDs]}, varints{rest: b.fields[memberRoles]}, varints{rest: b.fields[memberKinds]}
	for len(ids.rest) > 0 {
		if !ids.next() || !roles.next() || !kinds.next() || roles.value >= uint64(len(b.strings)) {
			return errMalformed
		}
		members = append(members, member{id: ids.value, role: b.strings[roles.value], kind: memberKind(kinds.value)})
	}
	id, _ := b.identity()
	b.addRestriction(id, members, b.tags)
	return nil
}
