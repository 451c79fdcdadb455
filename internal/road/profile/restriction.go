package profile

import (
	"slices"
	"strings"
)

// Rule is what a turn restriction means to a traveller.
type Rule uint8

const (
	// ForOthers is a restriction that does not bind this traveller.
	ForOthers Rule = iota
	// Ban forbids the turn.
	Ban
	// Only forbids every other turn.
	Only
	// Conditional holds only at some times, or for some loads, and is not applied.
	Conditional
	// Malformed does not say what it forbids.
	Malformed
)

// IsRestriction reports whether the tags are those of a turn restriction.
func IsRestriction(tags Tags) bool {
	kind := tags.Get("type")
	return kind == "restriction" || strings.HasPrefix(kind, "restriction:")
}

// timeKeys are the older way to say that a restriction is conditional.
var timeKeys = []string{"day_on", "day_off", "hour_on", "hour_off", "date_on", "date_off", "time"}

// Restriction reads the tags of a turn restriction. The value is the one that
// gave the rule, such as "no_left_turn".
func (p *Profile) Restriction(tags Tags) (rule Rule, value string) {
	if len(p.Restrictions.Keys) == 0 {
		return ForOthers, ""
	}
	for exempt := range strings.FieldsFuncSeq(tags.Get("except"), isListSeparator) {
		if slices.Contains(p.Restrictions.Except, exempt) {
			return ForOthers, ""
		}
	}
	for _, key := range p.Restrictions.Keys {
		value = tags.Get(key)
		if key == tags.Get("type") && value == "" { // As in type=restriction:hgv, restriction=no_left_turn.
			value = tags.Get("restriction")
		} else if key == "restriction" && tags.Get("type") != key {
			continue
		}
		if value != "" {
			return ruleOf(value, tags), value
		}
	}
	for _, key := range p.Restrictions.Keys {
		if tags.getSuffixed(key, ":conditional") != "" {
			return Conditional, ""
		}
	}
	saysWhat := slices.ContainsFunc(tags, func(tag Tag) bool { return strings.HasPrefix(tag.Key, "restriction") })
	if !saysWhat && slices.Contains(p.Restrictions.Keys, tags.Get("type")) {
		return Malformed, ""
	}
	return ForOthers, ""
}

func isListSeparator(r rune) bool { return r == ';' || r == ',' || r == ' ' }

func ruleOf(value string, tags Tags) Rule {
	hasTime := slices.ContainsFunc(timeKeys, func(key string) bool { return tags.Get(key) != "" })
	switch {
	case value == "none" || value == "give_way" || value == "stop":
		return ForOthers
	case hasTime || strings.Contains(value, "@") || strings.HasSuffix(value, "_on_red"):
		return Conditional
	case strings.HasPrefix(value, "no_"):
		return Ban
	case strings.HasPrefix(value, "only_"):
		return Only
	}
	return Malformed
}
