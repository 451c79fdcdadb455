// Package profile says what the tags of OpenStreetMap mean to one kind of
// traveller: which ways may be used, in which direction and how fast, which
// nodes may be passed, and which turn restrictions apply.
//
// A profile is a TOML file; the built-in ones are in the folder builtin. A
// loaded Profile is read-only, and safe for concurrent use.
package profile

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/pelletier/go-toml/v2/unstable"
)

// Profile is the content of a profile file. docs/profiles.md explains each setting.
type Profile struct {
	Base         builtinName `toml:"base"`
	Mode         mode        `toml:"mode"`
	Weight       weight      `toml:"weight"`
	Snap         snap        `toml:"snap"`
	ShareOfLimit amount      `toml:"share_of_limit"`
	Vehicle      struct {
		Height amount `toml:"height"`
		Width  amount `toml:"width"`
		Weight amount `toml:"weight"`
		Speed  amount `toml:"speed"`
	} `toml:"vehicle"`
	Speeds         tagTable `toml:"speeds"`
	SpeedsByPermit tagTable `toml:"speeds_by_permit"`
	Caps           tagTable `toml:"caps"`
	Pushing        struct {
		Speeds     tagTable `toml:"speeds"`
		Tags       patterns `toml:"tags"`
		Speed      amount   `toml:"speed"`
		ClosedTags patterns `toml:"closed_tags"`
	} `toml:"pushing"`
	Access struct {
		OwnKeys         []string `toml:"own_keys"`
		GeneralKeys     []string `toml:"general_keys"`
		Open            []string `toml:"open"`
		Local           []string `toml:"local"`
		Closed          []string `toml:"closed"`
		LocalTags       patterns `toml:"local_tags"`
		ClosedTags      patterns `toml:"closed_tags"`
		PermitTags      patterns `toml:"permit_tags"`
		OtherPassengers []string `toml:"other_passengers"`
	} `toml:"access"`
	Oneway struct {
		Keys      []string `toml:"keys"`
		ImpliedBy patterns `toml:"implied_by"`
		LiftedBy  patterns `toml:"lifted_by"`
	} `toml:"oneway"`
	Barriers struct {
		Open   patterns `toml:"open"`
		Local  patterns `toml:"local"`
		Closed patterns `toml:"closed"`
	} `toml:"barriers"`
	Restrictions struct {
		Keys   []string `toml:"keys"`
		Except []string `toml:"except"`
	} `toml:"restrictions"`
	Delays tagTable `toml:"delays"`
	Turns  struct {
		Straight amount `toml:"straight"`
		Right    amount `toml:"right"`
		Left     amount `toml:"left"`
		UTurn    amount `toml:"u_turn"`
	} `toml:"turns"`

	// name is a built-in name, or the path of the file.
	name string
	// keys holds every key that can change what a way or a node means.
	keys map[string]bool
}

// Name returns the name of a built-in profile, or the path of the user's file.
func (p *Profile) Name() string { return p.name }

// TwoWay reports whether the profile treats the two directions of every way alike.
func (p *Profile) TwoWay() bool { return len(p.Oneway.Keys)+len(p.Oneway.ImpliedBy) == 0 }

// Reads reports whether a key can change what a way or a node means. Most keys
// of a map cannot, and a reader saves time by leaving them out.
func (p *Profile) Reads(key string) bool { return p.keys[key] }

// AngleDelays returns the delay of passing a junction at every 30°, from a full
// turn to the left to a full turn to the right, or nil if there is none.
func (p *Profile) AngleDelays() []float64 {
	left, straight, right := p.Turns.Left.Value, p.Turns.Straight.Value, p.Turns.Right.Value
	if left+straight+right == 0 {
		return nil
	}
	return []float64{
		left, left, left, left, (left + straight) / 2,
		straight, straight, straight,
		(straight + right) / 2, right, right, right, right,
	}
}

// listKeys fills p.keys.
func (p *Profile) listKeys() {
	keys := slices.Concat(p.Oneway.Keys, p.Access.OtherPassengers, heightKeys, widthKeys, weightKeys, facingKeys)
	keys = append(keys, "highway", "railway", "barrier", "duration")
	for _, key := range slices.Concat(p.Access.OwnKeys, p.Access.GeneralKeys, limitKeys) {
		keys = append(keys, key, key+forward, key+backward)
	}
	for _, table := range []tagTable{p.Speeds, p.SpeedsByPermit, p.Caps, p.Pushing.Speeds, p.Delays} {
		for key := range table {
			keys = append(keys, key)
		}
	}
	for _, tag := range slices.Concat(
		p.Pushing.Tags, p.Pushing.ClosedTags, p.Access.LocalTags, p.Access.ClosedTags, p.Access.PermitTags,
		p.Oneway.ImpliedBy, p.Oneway.LiftedBy, p.Barriers.Open, p.Barriers.Local, p.Barriers.Closed,
	) {
		keys = append(keys, tag.key)
	}
	p.keys = make(map[string]bool)
	for _, key := range keys {
		p.keys[key] = true
	}
}

// The types below check themselves as they are decoded, so that an error has its line.

// amount is a speed, a delay, a size or a share.
type amount struct{ Value float64 }

// Amounts outside these bounds are mistakes, and could make a weight infinite.
const (
	minAmount = 0.001
	maxAmount = 1e6
)

func (a *amount) UnmarshalText(text []byte) error {
	number, err := strconv.ParseFloat(string(text), 64)
	inRange := number == 0 || number >= minAmount && number <= maxAmount
	if err != nil || !inRange {
		// Only this kind of error is given a line when the value is a number.
		return unstable.NewParserError(text, "%q is neither 0 nor a number from %v to %.0f", text, minAmount, maxAmount)
	}
	a.Value = number
	return nil
}

// word is a setting that has a few possible values.
type word struct{ value string }

func (w word) String() string { return w.value }

func (w *word) set(text []byte, choices ...string) error {
	w.value = string(text)
	if !slices.Contains(choices, w.value) {
		return fmt.Errorf("%q is not one of %q", text, choices)
	}
	return nil
}

type (
	builtinName struct{ word }
	mode        struct{ word }
	weight      struct{ word }
	snap        struct{ word }
)

func (b *builtinName) UnmarshalText(text []byte) error { return b.set(text, Names()...) }
func (m *mode) UnmarshalText(text []byte) error        { return m.set(text, "driving", "cycling", "walking") }
func (w *weight) UnmarshalText(text []byte) error      { return w.set(text, "time", "distance") }
func (s *snap) UnmarshalText(text []byte) error        { return s.set(text, "edge", "vertex") }
