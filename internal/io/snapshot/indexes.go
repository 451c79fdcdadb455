package snapshot

import (
	"maps"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// indexPrefix starts the tag of every section of a stored index. Such sections pass
// through as bytes, and the index checks them when it is first used.
const indexPrefix = 'x'

func indexSections(g *layout.Graph) (sections []section) {
	for _, tag := range slices.Sorted(maps.Keys(g.StoredIndex)) {
		data := g.StoredIndex[tag]
		sections = append(sections, array(tag, &data))
	}
	return sections
}

func readIndexSections(body []byte, entries map[string]sectionEntry) map[string][]byte {
	var sections map[string][]byte
	for tag, e := range entries {
		if tag[0] != indexPrefix {
			continue
		}
		if sections == nil {
			sections = make(map[string][]byte)
		}
		sections[tag] = body[e.Offset:][:e.Size]
	}
	return sections
}
