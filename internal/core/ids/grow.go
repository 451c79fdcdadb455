package ids

import (
	"cmp"
	"slices"
	"sort"
	"strconv"
)

// With returns a table that also has the given ids, which must be new and
// distinct. The second result holds, for each position, the id's old position,
// or else t.Count plus its place among the given ids.
func (t *Table) With(added []string) (Table, []uint32) {
	numbers := make([]int64, len(added))
	numeric := len(t.Ends) == 0
	for i, id := range added {
		number, ok := Parse(id)
		numbers[i] = number
		numeric = numeric && ok
	}
	if numeric {
		values, from := merged(t.Count, t.number, numbers)
		return numberTable(values), from
	}
	if len(t.Ends) > 0 || t.Count == 0 {
		values, from := merged(t.Count, t.texts(), added)
		return textTable(values), from
	}
	text, oldPositions := t.asText()
	next, from := text.With(added)
	for p, old := range from {
		if int(old) < t.Count {
			from[p] = oldPositions[old]
		}
	}
	return next, from
}

// merged puts the added values among the count old ones, which ascend. It also
// returns where each value came from, as With does.
func merged[V cmp.Ordered](count int, old func(p int) V, added []V) ([]V, []uint32) {
	order := Identity(len(added))
	slices.SortFunc(order, func(a, b uint32) int { return cmp.Compare(added[a], added[b]) })
	values := make([]V, 0, count+len(added))
	from := make([]uint32, 0, count+len(added))
	p := 0
	copyOld := func(end int) {
		for ; p < end; p++ {
			values = append(values, old(p))
			from = append(from, uint32(p))
		}
	}
	for _, i := range order {
		copyOld(sort.Search(count, func(p int) bool { return old(p) > added[i] }))
		values = append(values, added[i])
		from = append(from, uint32(count)+i)
	}
	copyOld(count)
	return values, from
}

// asText returns a table of numbers as one of text, and the old position of each id.
func (t *Table) asText() (Table, []uint32) {
	spelled := Table{Count: t.Count, Ends: make([]uint64, t.Count)}
	for p := range t.Count {
		spelled.Text = strconv.AppendInt(spelled.Text, t.number(p), 10)
		spelled.Ends[p] = uint64(len(spelled.Text))
	}
	text := spelled.texts()
	order := Identity(t.Count)
	// Numbers of one length are in order already, and the stable sort only merges such runs.
	slices.SortStableFunc(order, func(a, b uint32) int { return cmp.Compare(text(int(a)), text(int(b))) })
	texts := make([]string, t.Count)
	for p, old := range order {
		texts[p] = text(int(old))
	}
	return textTable(texts), order
}

// texts returns a function that gives the id at a position without copying it.
func (t *Table) texts() func(p int) string {
	all := string(t.Text)
	return func(p int) string { return all[t.textStart(p):t.Ends[p]] }
}
