package profile

import "slices"

// Way is what a way's tags mean to a traveller.
type Way struct {
	// Class is the value of the tag that gave the speed: "primary", "ferry", "pier".
	Class             string
	Forward, Backward Travel
	// Pushed means that a bicycle is pushed.
	Pushed bool
	// Ferry means that the traveller is carried, by boat or by train.
	Ferry bool
	// Seconds, if not 0, is the time that the whole of a ferry takes.
	Seconds float64
}

// Travel is how one direction of a way may be used. The zero Travel is closed.
type Travel struct {
	Access Access
	Speed  float64 // km/h
}

// Usable reports whether either direction may be used.
func (w Way) Usable() bool { return w.Forward.Access != Closed || w.Backward.Access != Closed }

// Way reads the tags of a way.
func (p *Profile) Way(tags Tags) Way {
	var way Way
	if len(tags) == 0 || p.Access.ClosedTags.match(tags) || !p.fits(tags) {
		return way
	}
	open := p.directions(tags)
	if open.forward {
		way.Forward = p.travel(&way, tags, forward)
	}
	if open.backward {
		way.Backward = p.travel(&way, tags, backward)
	}
	if way.Ferry {
		way.Seconds = parseDuration(tags.Get("duration"))
	}
	return way
}

// travel reads one direction. If it may be used, it also sets what kind of way this is.
func (p *Profile) travel(way *Way, tags Tags, direction string) Travel {
	said := p.readAccess(tags, direction)
	if said.Access == Closed || !said.permit && p.Access.PermitTags.match(tags) {
		return Travel{}
	}
	class, speed, pushed := p.classify(tags, said.permit)
	ferry := class.Key == "route"
	if speed == 0 || ferry && !said.stated && p.namesOtherPassengers(tags) {
		return Travel{}
	}
	if !ferry {
		speed = p.limitSpeed(speed, tags, direction)
	}
	if speed == 0 {
		return Travel{}
	}
	way.Class = class.Value
	way.Pushed = pushed
	way.Ferry = ferry
	if p.Access.LocalTags.match(tags) {
		return Travel{Local, speed}
	}
	return Travel{said.Access, speed}
}

// classify finds the way in the tables of speeds. The speed is 0 if it is in none.
func (p *Profile) classify(tags Tags, permit bool) (class Tag, speed float64, pushed bool) {
	class, speed = p.Speeds.class(tags)
	if speed == 0 && permit {
		class, speed = p.SpeedsByPermit.class(tags)
	}
	if speed == 0 && !p.Pushing.ClosedTags.match(tags) {
		class, speed = p.Pushing.Speeds.class(tags)
		return class, speed, true
	}
	if p.Pushing.Speed.Value > 0 && p.Pushing.Tags.match(tags) {
		return class, min(speed, p.Pushing.Speed.Value), true
	}
	return class, speed, false
}

func (p *Profile) namesOtherPassengers(tags Tags) bool {
	return slices.ContainsFunc(p.Access.OtherPassengers, func(key string) bool { return tags.Get(key) != "" })
}

// limitSpeed replaces the speed of a class by the way's own limit, and applies the caps.
func (p *Profile) limitSpeed(speed float64, tags Tags, direction string) float64 {
	if limit, ok := speedLimit(tags, direction); ok && p.ShareOfLimit.Value > 0 {
		speed = limit * p.ShareOfLimit.Value
	}
	if p.Vehicle.Speed.Value > 0 {
		speed = min(speed, p.Vehicle.Speed.Value)
	}
	for _, tag := range tags {
		if most, listed := p.Caps.at(tag); listed {
			speed = min(speed, most)
		}
	}
	return speed
}

type directions struct{ forward, backward bool }

var bothWays = directions{true, true}

// onewayValues leaves a reversible way closed: its direction depends on the hour.
var onewayValues = map[string]directions{
	"yes": {forward: true}, "true": {forward: true}, "1": {forward: true},
	"-1": {backward: true}, "reverse": {backward: true},
	"no": bothWays, "false": bothWays, "0": bothWays, "alternating": bothWays,
	"reversible": {},
}

func (p *Profile) directions(tags Tags) directions {
	lifted := p.Oneway.LiftedBy.match(tags)
	for _, key := range p.Oneway.Keys {
		if key == "oneway" && lifted { // The traveller's own keys come first, and are not lifted.
			break
		}
		if open, ok := onewayValues[tags.Get(key)]; ok {
			return open
		}
	}
	return directions{forward: true, backward: lifted || !p.Oneway.ImpliedBy.match(tags)}
}
