package edges

import (
	"bytes"
	"fmt"
	"strconv"

	"golang.org/x/text/unicode/norm"

	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// endReader is what is known of the ids at the ends of the edges.
type endReader struct {
	// numbered means that the ids of the sample are whole numbers, so that a word
	// such as NA is a missing one. Among names it may be Namibia.
	numbered bool

	stray       string // the text id that is likeliest to be a mistake, in quotes
	strayLine   int
	straySure   bool   // it is a mistake, if other ids are whole numbers
	rounded     string // the first id such as 1.2E+11, in quotes
	roundedLine int
	decomposed  []string // the first ids that have an accent apart from its letter
}

// end is an id: its text, or else a number.
type end struct {
	text   []byte
	number int64
}

func isWhole(id string) bool {
	_, ok := ids.ParseWhole([]byte(id))
	return ok
}

func (e *edgeTable) sampleIsNumbered() bool {
	isWholeOrMissing := func(cell string) bool { return isWhole(cell) || rows.IsMissing([]byte(cell)) }
	return e.t.AllCells(e.source, isWholeOrMissing) && e.t.AllCells(e.target, isWholeOrMissing) &&
		e.t.CountCells(e.source, isWhole)+e.t.CountCells(e.target, isWhole) > 0
}

func (e *edgeTable) readEnd(column int, what string) (end, error) {
	if number, ok := e.t.WholeID(column); ok {
		return end{number: number}, nil
	}
	cell, o := e.t.Cell(column), e.in.Options
	isNull := string(cell) == `\N` || e.ends.numbered && rows.IsMissing(cell) && !e.t.MarkedAsText(column)
	switch {
	case len(cell) == 0:
		return end{}, e.skip("without an end", "the "+what+" is missing")
	case isNull && !o.RawIDs:
		return end{}, e.skip("without an end", fmt.Sprintf("the %s is missing, as without WithRawIDs %s stands for an empty id", what, cell))
	}
	id, err := e.t.ID(column, what)
	if err != nil && o.SkipUnweighted && rows.IsMissing(cell) { // a spreadsheet's error
		return end{}, e.skip("without an end", "")
	}
	return end{text: id}, err
}

func (e *edgeTable) slot(id end) uint32 {
	names := &e.d.Names
	if id.text == nil {
		return names.NumberSlot(id.number)
	}
	known := names.Count()
	slot := names.Slot(id.text)
	if int(slot) == known {
		e.ends.inspect(id.text, e.t.Line())
	}
	return slot
}

// mostDecomposed bounds the ids that are looked up in another Unicode form.
const mostDecomposed = 1 << 12

// inspect notes what is odd about a new id that is not a number.
func (r *endReader) inspect(id []byte, line int) {
	if len(r.decomposed) < mostDecomposed && !norm.NFC.IsNormal(id) {
		r.decomposed = append(r.decomposed, string(id))
	}
	if r.rounded == "" && id[0] <= '9' && bytes.Contains(id, []byte("E+")) && rows.IsNumber(string(id)) {
		r.rounded, r.roundedLine = text.Quote(id), line
	}
	if r.straySure {
		return
	}
	r.straySure = rows.IsMissing(id)
	if r.straySure || r.stray == "" && !isWhole(string(id)) {
		r.stray, r.strayLine = text.Quote(id), line
	}
}

// warnOfOddIDs points out ids that make one vertex two, or two vertices one.
func (e *edgeTable) warnOfOddIDs() {
	const rare = 20 // one id in so many
	r, names := &e.ends, &e.d.Names
	switch {
	case r.rounded != "":
		e.in.Warn("id %s on line %d looks like a long number that a spreadsheet has rounded, so it may stand for several vertices", r.rounded, r.roundedLine)
	case r.stray == "":
	case r.straySure && e.t.Kind == "" && !e.in.Options.RawIDs:
		e.in.Warn("id %s on line %d is a vertex, although it may stand for a missing one; WithRawIDs says that it is meant", r.stray, r.strayLine)
	case r.numbered || names.Texts()*rare <= names.Count() || e.hasBothSpellings():
		e.in.Warn("id %s on line %d is not a whole number as others are, so ids match only as written", r.stray, r.strayLine)
	}
	for _, id := range r.decomposed {
		if _, ok := names.Find(norm.NFC.Bytes([]byte(id))); ok {
			e.in.Warn("id %s is two vertices, because its accents are encoded in two ways; ids match only as written", text.Quote(id))
			return
		}
	}
}

// hasBothSpellings reports whether the sample has an id such as 2.0 that is also a vertex as 2.
func (e *edgeTable) hasBothSpellings() bool {
	isTwin := func(cell string) bool {
		number, whole := ids.ParseWhole([]byte(cell))
		_, found := e.d.Names.FindNumber(number)
		return whole && found && cell != strconv.FormatInt(number, 10)
	}
	return e.t.CountCells(e.source, isTwin)+e.t.CountCells(e.target, isTwin) > 0
}
