package profile

import (
	"fmt"
	"strings"
)

// Tag is a key and its value.
type Tag struct{ Key, Value string }

// Tags are those of one node, way or relation. They are so few that a list is
// faster than a map.
type Tags []Tag

// Get returns the value of a key, or "".
func (tags Tags) Get(key string) string { return tags.getSuffixed(key, "") }

// getSuffixed is Get(key + suffix), without building the string.
func (tags Tags) getSuffixed(key, suffix string) string {
	for _, tag := range tags {
		if len(tag.Key) == len(key)+len(suffix) && strings.HasPrefix(tag.Key, key) && strings.HasSuffix(tag.Key, suffix) {
			return tag.Value
		}
	}
	return ""
}

// The suffixes of a key that holds for one direction of a way.
const (
	forward  = ":forward"
	backward = ":backward"
)

// pattern is "key=value" in a profile. A value that ends in * stands for all
// that begin so.
type pattern struct {
	key, value string
	isPrefix   bool
}

func (p *pattern) UnmarshalText(text []byte) error {
	key, value, _ := strings.Cut(string(text), "=")
	if key == "" || value == "" {
		return fmt.Errorf("%q is not a tag; write it as \"key=value\"", text)
	}
	p.key = key
	p.value, p.isPrefix = strings.CutSuffix(value, "*")
	return nil
}

type patterns []pattern

// match reports whether any of the tags fits any of the patterns.
func (list patterns) match(tags Tags) bool {
	for _, p := range list {
		value := tags.Get(p.key)
		if value != "" && (value == p.value || p.isPrefix && strings.HasPrefix(value, p.value)) {
			return true
		}
	}
	return false
}

// tagTable gives a number by key and value. The value * stands for any other.
type tagTable map[string]map[string]amount

func (t tagTable) at(tag Tag) (number float64, listed bool) {
	values := t[tag.Key]
	found, listed := values[tag.Value]
	if !listed {
		found, listed = values["*"]
	}
	return found.Value, listed && tag.Value != ""
}

// class returns the tag that says what kind of way this is, and its number, or 0
// if the table lists none. Where there is a highway tag, only it counts.
func (t tagTable) class(tags Tags) (Tag, float64) {
	highway := tags.Get("highway")
	for _, tag := range tags {
		if highway != "" && tag.Key != "highway" {
			continue
		}
		if number, listed := t.at(tag); listed {
			return tag, number
		}
	}
	return Tag{}, 0
}
