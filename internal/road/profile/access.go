package profile

import (
	"slices"
	"strings"
)

// Access says whether a way or a node may be used. A greater one allows more.
type Access uint8

const (
	// Closed may not be used.
	Closed Access = iota
	// Local may begin or end a route, and is never a short cut.
	Local
	// Open may be used freely.
	Open
)

// verdict is what the access tags of a way or a node say.
type verdict struct {
	Access
	stated bool // some key has a known value
	permit bool // that key names this traveller alone
}

// readAccess goes through the access keys from the most specific. The direction
// is forward, backward or "".
func (p *Profile) readAccess(tags Tags, direction string) verdict {
	for i, keys := range [...][]string{p.Access.OwnKeys, p.Access.GeneralKeys} {
		for _, key := range keys {
			for _, list := range [...]string{tags.getSuffixed(key, direction), tags.Get(key)} {
				if access, known := p.meaning(list); known {
					return verdict{Access: access, stated: true, permit: i == 0}
				}
			}
		}
	}
	return verdict{Access: Open}
}

// meaning reads a value such as "no" or "delivery;agricultural". Of several, the
// one that allows most counts.
func (p *Profile) meaning(list string) (access Access, known bool) {
	if list == "" {
		return Closed, false
	}
	for value := range strings.SplitSeq(list, ";") {
		value = strings.TrimSpace(value)
		switch {
		case slices.Contains(p.Access.Open, value):
			return Open, true
		case slices.Contains(p.Access.Local, value):
			access, known = Local, true
		case slices.Contains(p.Access.Closed, value):
			known = true
		}
	}
	return access, known
}

// The keys that limit a vehicle's size.
var (
	heightKeys = []string{"maxheight", "maxheight:physical"}
	widthKeys  = []string{"maxwidth", "maxwidth:physical", "width"}
	weightKeys = []string{"maxweight"}
)

// fits reports whether the vehicle is within every limit on size.
func (p *Profile) fits(tags Tags) bool {
	within := func(size amount, keys []string, parse func(string) (float64, bool)) bool {
		return !slices.ContainsFunc(keys, func(key string) bool {
			limit, ok := parse(tags.Get(key))
			return ok && limit < size.Value
		})
	}
	return within(p.Vehicle.Height, heightKeys, parseMetres) &&
		within(p.Vehicle.Width, widthKeys, parseMetres) &&
		within(p.Vehicle.Weight, weightKeys, parseTonnes)
}

// Node is what a node's tags mean to a traveller who passes it.
type Node struct {
	Access Access
	// Forward and Backward are the delays in seconds, for travel along the node's
	// way and against it.
	Forward, Backward float64
}

// facingKeys say which direction of its way a signal or a sign is for.
var facingKeys = []string{"traffic_signals:direction", "direction"}

// Node reads the tags of a node.
func (p *Profile) Node(tags Tags) Node {
	var delay float64
	for _, tag := range tags {
		seconds, _ := p.Delays.at(tag)
		delay = max(delay, seconds)
	}
	node := Node{Access: p.nodeAccess(tags), Forward: delay, Backward: delay}
	for _, key := range facingKeys {
		switch tags.Get(key) {
		case "forward":
			node.Backward = 0
			return node
		case "backward":
			node.Forward = 0
			return node
		}
	}
	return node
}

func (p *Profile) nodeAccess(tags Tags) Access {
	if tags.Get("barrier") != "" && !p.fits(tags) {
		return Closed
	}
	// The access tags of a crossing or a signal are about those who cross the road.
	isRoadFeature := tags.Get("barrier") == "" && (tags.Get("highway") != "" || tags.Get("railway") != "")
	if said := p.readAccess(tags, ""); said.stated && !isRoadFeature {
		return said.Access
	}
	switch {
	case p.Barriers.Closed.match(tags) && !p.Barriers.Open.match(tags):
		return Closed
	case p.Barriers.Local.match(tags):
		return Local
	}
	return Open
}
