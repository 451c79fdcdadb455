package edges

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/rules"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/format/coordinates"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/shape"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// lineReader reads the geometry of each row: a column of shapes, or two points.
type lineReader struct {
	column int // of shapes, or -1
	points [2]columns.Point
	system shape.System
	shape  shape.Shape // of the current row

	junctions map[[2]float64]uint32 // the slot of each end, if the rows have no ids
	// planar and spherical hold each edge's length by id - 1, in both ways of measuring
	// it, as the last row may show which is right.
	planar, spherical []float64
	parted            [][2]uint32 // the first and last edge id of each row of several parts

	// Of rows with ids: those without a line, and the first whose line is far from its vertices.
	lacking, astrayLine int
}

// findLines returns nil if the table has no geometry.
func findLines(t *rows.Table) *lineReader {
	r := &lineReader{column: -1, system: t.System, junctions: map[[2]float64]uint32{}}
	if found := t.Shapes(shape.Line); found != nil {
		r.column = found[0]
		return r
	}
	points, certainty := columns.TwoPoints(t)
	if certainty == columns.Unnamed || certainty == columns.Possible && columns.Endpoints(t.Header).Certainty != columns.Unnamed {
		return nil
	}
	r.points = points
	if points[0].Degrees {
		r.system = shape.WGS84
	}
	return r
}

// columns returns those of the geometry. A nil reader has none.
func (r *lineReader) columns() []int {
	switch {
	case r == nil:
		return nil
	case r.column >= 0:
		return []int{r.column}
	}
	return slices.Compact([]int{r.points[0].X, r.points[0].Y, r.points[1].X, r.points[1].Y})
}

// mostPoints bounds the points of the current row's shape. A nil reader has none.
func (r *lineReader) mostPoints(t *rows.Table) int64 {
	if r == nil || r.column < 0 {
		return 0
	}
	return int64(shape.MostPoints(t.Cell(r.column)))
}

// compareIDs counts the ends of the sample's lines that bear out two columns as their
// ids, and those that do not: one id far apart, or two ids at one point.
func (r *lineReader) compareIDs(t *rows.Table, ends columns.Ends) (agree, differ int) {
	const slack = 0.1 // of a line's span, as lines are not always drawn right up to their vertices
	places, named := map[string][2]float64{}, map[[2]float64]bool{}
	for _, cells := range t.Sample {
		if r.shape.Read([]byte(rows.CellAt(cells, r.column))) != nil || r.shape.Kind != shape.Line || len(r.shape.Ends) == 0 {
			continue
		}
		from, to := rows.CellAt(cells, ends.Source), rows.CellAt(cells, ends.Target)
		start, end := [2]float64(r.shape.XY), [2]float64(r.shape.XY[len(r.shape.XY)-2:])
		near := slack * geo.EuclideanLength(start[:], end[:])
		isAt := func(id string, point [2]float64) bool {
			place, known := places[id]
			return known && geo.EuclideanLength(place[:], point[:]) <= near
		}
		// A line may be drawn from its target. Any repeated cell would pass for that, so it takes names.
		if ends.Certainty != columns.Unnamed && (isAt(from, end) || isAt(to, start)) {
			start, end = end, start
		}
		for i, id := range [...]string{from, to} {
			point := [...][2]float64{start, end}[i]
			switch _, known := places[id]; {
			case isAt(id, point):
				agree++
			case known || named[point] || id == "":
				differ++
			default:
				places[id], named[point] = point, true
			}
		}
	}
	return agree, differ
}

// read reads the current row's shape, and reports whether it is a line.
func (r *lineReader) read(t *rows.Table) (bool, error) {
	s := &r.shape
	if r.column < 0 {
		return r.readSegment(t)
	}
	if t.Missing(r.column) {
		return false, nil
	}
	if err := s.Read(t.Cell(r.column)); err != nil {
		return false, t.Errorf("%w", err)
	}
	if s.SRID != 0 && r.system == (shape.System{}) {
		r.system = shape.SystemOf(s.SRID)
	}
	return s.Kind == shape.Line && len(s.Ends) > 0, nil
}

func (r *lineReader) readSegment(t *rows.Table) (bool, error) {
	s := &r.shape
	s.XY, s.Ends = s.XY[:0], append(s.Ends[:0], 4)
	for _, p := range r.points {
		if t.Missing(p.X) && t.Missing(p.Y) {
			return false, nil
		}
		x, y, err := p.Read(t)
		if err != nil {
			return false, err
		}
		s.XY = append(s.XY, x, y)
	}
	return true, nil
}

// readLines reads a row without ids. Each part of its line is an edge.
func (e *edgeTable) readLines() error {
	r := e.lines
	isLine, err := r.read(e.t)
	if err != nil {
		return err
	}
	if !isLine {
		e.skipped["without a line"]++
		return errSkipped
	}
	var c costs
	if err := e.readCosts(&c); err != nil {
		return err
	}
	parts := len(r.shape.Ends)
	if err := e.in.CheckRoom(int64(parts), int64(parts)); err != nil {
		return err
	}
	if parts > 1 {
		r.parted = append(r.parted, [2]uint32{e.lastID + 1, e.lastID + uint32(parts)})
	}
	for i := range parts {
		line := r.shape.Part(i)
		e.add(e.junction(line[:2]), e.junction(line[len(line)-2:]), &c)
		e.keepShape(line)
		e.measure(line)
	}
	return nil
}

// junction returns the slot of the vertex at a point. Vertices are numbered from 1 as they come.
func (e *edgeTable) junction(point []float64) uint32 {
	slot, ok := e.lines.junctions[[2]float64(point)]
	if !ok {
		slot = uint32(len(e.lines.junctions))
		e.lines.junctions[[2]float64(point)] = slot
		e.d.Names.Declare(1, int(slot)+1)
		e.d.SetCoords(slot, point...)
	}
	return slot
}

func (e *edgeTable) keepShape(line []float64) {
	if len(line) > 4 {
		e.d.Details.Shapes.Put(int(e.lastID)-1, line)
	}
}

// measure adds a line's length to that of the last edge.
func (e *edgeTable) measure(line []float64) {
	r := e.lines
	r.planar, r.spherical = padded(r.planar, e.lastID), padded(r.spherical, e.lastID)
	for i := 2; i < len(line); i += 2 {
		r.planar[e.lastID-1] += geo.EuclideanLength(line[i-2:i], line[i:i+2])
		r.spherical[e.lastID-1] += geo.Haversine(line[i-2], line[i-1], line[i], line[i+1])
	}
}

// placeEdge takes the coordinates of the last edge's ends from its line. The ids
// make the graph, so a fault in the line counts only if the weight depends on it.
func (e *edgeTable) placeEdge(tail, head uint32) error {
	r := e.lines
	isLine, err := r.read(e.t)
	if !isLine && e.weighsByLength() {
		return cmp.Or(err, e.t.Errorf(`the row has no line to measure; give WithWeight a column, or give WithWeight("none")`))
	}
	if !isLine {
		r.lacking++
		return nil
	}
	line := r.shape.XY
	e.keepShape(line)
	for i := 0; i < len(r.shape.Ends) && e.weighsByLength(); i++ {
		e.measure(r.shape.Part(i))
	}
	start, end := line[:2], line[len(line)-2:]
	if e.gap(tail, end)+e.gap(head, start) < e.gap(tail, start)+e.gap(head, end) { // It was drawn from the target.
		start, end = end, start
	}
	if span := geo.EuclideanLength(start, end); r.astrayLine == 0 && span > 0 && max(e.gap(tail, start), e.gap(head, end)) > span {
		r.astrayLine = e.t.Line()
	}
	e.placeOnce(tail, start)
	e.placeOnce(head, end)
	return nil
}

func (e *edgeTable) isPlaced(slot uint32) bool {
	return 2*int(slot) < len(e.d.Coords) && !math.IsNaN(e.d.Coords[2*slot])
}

// gap returns how far a point is from a vertex, or 0 if that has no place yet.
func (e *edgeTable) gap(slot uint32, point []float64) float64 {
	if !e.isPlaced(slot) {
		return 0
	}
	return geo.EuclideanLength(point, e.d.Coords[2*slot:][:2])
}

func (e *edgeTable) placeOnce(slot uint32, point []float64) {
	if !e.isPlaced(slot) {
		e.d.SetCoords(slot, point...)
	}
}

func (e *edgeTable) finishLines() error {
	d, r := e.d, e.lines
	if r.lacking > 0 {
		e.in.Warn("%s with a missing or faulty line will be drawn straight", text.Plural(r.lacking, "edge"))
	}
	if r.astrayLine > 0 {
		e.in.Warn("the line in row %d is far from others with the same ids; if %s are not the ends, give WithEndpoints(source) none",
			r.astrayLine, e.t.Names(e.source, e.target))
	}
	if d.Dims == 0 {
		return nil
	}
	if err := coordinates.Settle(e.in, d, r.system, e.weighsByLength()); err != nil {
		return err
	}
	lengths, unit := r.planar, ""
	if d.Metric == geo.GreatCircle {
		lengths, unit = r.spherical, "m"
	}
	if slices.ContainsFunc(lengths, func(length float64) bool { return !(length <= layout.MaxWeight) }) {
		return errors.New("a line is too long to measure")
	}
	if e.weighsByLength() {
		d.Origin.WeightUnit = unit
	} else if e.source < 0 && e.length < 0 {
		d.Lengths, d.Origin.LengthUnit = lengths, unit
	}
	e.weighLines(lengths)
	if e.source < 0 {
		e.in.Joined = true
		d.Directed = e.cost >= 0 || e.direction >= 0
	}
	if e.in.Options.Coords == "" {
		d.Rules = &rules.Rules{SnapToEdges: true}
	} else {
		d.Details.Shapes = column.Ragged[float64]{}
	}
	return nil
}

// weighLines gives each edge its length as its weight, or else shares what a row
// weighs among its parts, by their lengths.
func (e *edgeTable) weighLines(lengths []float64) {
	d := e.d
	shares := map[uint32]float64{}
	for _, row := range e.lines.parted {
		parts := lengths[row[0]-1 : row[1]]
		total := 0.0
		for _, length := range parts {
			total += length
		}
		for i, length := range parts {
			shares[row[0]+uint32(i)] = 1 / float64(len(parts))
			if total > 0 {
				shares[row[0]+uint32(i)] = length / total
			}
		}
	}
	if len(shares) > 0 {
		e.in.Note("edges: one for each part of a line, and so several for %s", text.Plural(len(e.lines.parted), "row"))
	}
	for i := range d.Weights {
		id := uint32(i + 1)
		if d.EdgeIDs != nil {
			id = d.EdgeIDs[i]
		}
		if e.weighsByLength() {
			d.Weights[i] = lengths[id-1]
		} else if share, ok := shares[id]; ok && e.weight >= 0 && !math.IsInf(d.Weights[i], 1) {
			d.Weights[i] *= share
		}
	}
	if e.length >= 0 {
		for id, share := range shares {
			d.Lengths[id-1] *= share
		}
	}
}
