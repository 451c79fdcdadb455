// Package columns tells what the columns of a table are for, in graphs and lists
// alike. The user's choice comes first. Otherwise it goes by the names, and then
// by a sample of the rows.
package columns

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/ppsp-pipe/ppsp/internal/io/rows"
)

// Key returns a column's name in the form in which names are compared: letters
// and digits in lower case, without a unit in brackets or a type after a colon.
// So "~From", "Length (m)" and "dist:int" give "from", "length" and "dist".
func Key(name string) string {
	name = strings.TrimLeft(name, ":([")
	if i := strings.IndexAny(name, ":(["); i > 0 {
		name = name[:i]
	}
	return strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsDigit(c) {
			return unicode.ToLower(c)
		}
		return -1
	}, name)
}

func keysOf(header []string) []string {
	keys := make([]string, len(header))
	for i, name := range header {
		keys[i] = Key(name)
	}
	return keys
}

// Find returns the column of the first of the keys that the header has, or -1.
func Find(header []string, keys ...string) int {
	have := keysOf(header)
	for _, key := range keys {
		if i := slices.Index(have, key); i >= 0 {
			return i
		}
	}
	return -1
}

// Named returns the column that the user calls name, or -1. The exact spelling
// comes before a likeness.
func Named(header []string, name string) int {
	if i := slices.Index(header, name); i >= 0 || Key(name) == "" {
		return i
	}
	if i := slices.IndexFunc(header, func(h string) bool { return strings.EqualFold(h, name) }); i >= 0 {
		return i
	}
	return Find(header, Key(name))
}

// A weight's name starts or ends with one of weightWords, and none of otherWords.
var (
	weightWords = []string{"weight", "cost", "length", "dist", "time", "duration", "minutes", "seconds", "miles", "metres", "meters"}
	otherWords  = []string{"reverse", "stamp", "date", "start", "end", "arrival", "departure", "district", "zone"}
)

// Weights returns the columns whose names suggest a weight. One called just
// weight or cost stands alone.
func Weights(header []string) []int {
	keys := keysOf(header)
	var columns []int
	for _, match := range []func(key string) bool{
		func(key string) bool { return key == "weight" || key == "weights" || key == "w" },
		func(key string) bool { return key == "cost" },
		func(key string) bool {
			has := func(word string) bool { return strings.HasPrefix(key, word) || strings.HasSuffix(key, word) }
			return key == "km" || key == "len" || key == "wt" || slices.ContainsFunc(weightWords, has) && !slices.ContainsFunc(otherWords, has)
		},
	} {
		for i, key := range keys {
			if match(key) {
				columns = append(columns, i)
			}
		}
		if columns != nil {
			break
		}
	}
	return columns
}

// keyName matches the name of a frame's index, and names such as store_id.
var keyName = regexp.MustCompile(`^(Unnamed: 0)?$|[ _.-](?i:id|key|no|nr|code)$|[a-z]I[Dd]$`)

// IsKey reports whether a column's name says that it identifies something. Only the
// first column can be a frame's index.
func IsKey(t *rows.Table, column int) bool {
	return column < len(t.Header) && keyName.MatchString(t.Header[column]) && (column == t.First || t.Header[column] != "")
}

// KeyColumn returns the first column that is named as a key and tells the rows of
// the sample apart, or -1. A frame's index does not count.
func KeyColumn(t *rows.Table) int {
	for column := t.First; column < len(t.Header); column++ {
		if IsKey(t, column) && Key(t.Header[column]) != "" && Key(t.Header[column]) != "unnamed" && t.Unique(column) {
			return column
		}
	}
	return -1
}
