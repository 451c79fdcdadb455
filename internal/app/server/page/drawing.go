package page

import (
	"encoding/binary"
	"encoding/json"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

const (
	// The most that a browser is asked to hold.
	maxVertices = 5 << 20
	maxEdges    = 16 << 20
	// maxIDs is the size of the largest graph whose ids are written on the map.
	maxIDs = 20_000
	// grid is the side of the square on which points are placed. Whole numbers up
	// to it are exact in a float32.
	grid = 1 << 22
	// maxLatitude is where Mercator's projection is cut off.
	maxLatitude = 85
)

// header is the start of a drawing.
type header struct {
	Frame    frame    `json:"frame"`
	IsMap    bool     `json:"isMap"`
	Vertices int      `json:"vertices"`
	Points   int      `json:"points"` // the vertices, and then the bends of edges
	Lines    int      `json:"lines"`
	Steps    int      `json:"steps"` // the points of all lines
	Names    []string `json:"names"` // of streets; the first is empty
	IDs      []string `json:"ids,omitempty"`
	Pace     float64  `json:"pace"` // the mean weight of a metre, or of a unit of the coordinates
}

// draw returns the graph as assets/map/drawing.js reads it, or nil if it has no
// plane to lie in or is too large. The form is varints:
//
//	the length of the header, and the header in JSON
//	for each point, x and y as signed steps from the point before; (0, 0) is nowhere
//	for each line, from the highest rank down:
//	  its rank, its flags, the number of its name, and how many points it has
//	  the number of each point, as a signed step from the one before
//
// Close vertices have close indexes, so most steps take one or two bytes.
func draw(g *layout.Graph) []byte {
	if g.Geometry.Dims < 2 || g.Vertices > maxVertices || g.Edges > maxEdges {
		return nil
	}
	t := newTracer(g)
	h := header{Frame: frameOf(g), IsMap: g.Ways.Len() > 0, Vertices: g.Vertices, Names: t.names}
	var ranks [rankCount]pen
	for l := range t.lines {
		ranks[l.rank].line(l)
		h.Lines++
		h.Steps += len(l.points)
	}
	h.Points = g.Vertices + len(t.bends)/2
	h.Pace = t.pace()
	if !h.IsMap && g.Vertices <= maxIDs {
		for v := range uint32(g.Vertices) {
			h.IDs = append(h.IDs, g.ID(v))
		}
	}
	text, err := json.Marshal(h)
	if err != nil {
		return nil // No vertex has coordinates, or they span more than a float64 holds.
	}

	out := pen{bytes: append(binary.AppendUvarint(nil, uint64(len(text))), text...)}
	for v := range uint32(g.Vertices) {
		out.point(h.Frame.place(g.Geometry.Point(v)))
	}
	for bend := range slices.Chunk(t.bends, 2) {
		out.point(h.Frame.place(bend))
	}
	for _, rank := range slices.Backward(ranks[:]) {
		out.bytes = append(out.bytes, rank.bytes...)
	}
	return out.bytes
}

// pen writes points or lines.
type pen struct {
	bytes []byte
	x, y  int64 // of the last point
}

func (p *pen) point(x, y int64) {
	p.bytes = binary.AppendVarint(p.bytes, x-p.x)
	p.bytes = binary.AppendVarint(p.bytes, y-p.y)
	p.x, p.y = x, y
}

func (p *pen) line(l line) {
	p.bytes = append(p.bytes, byte(l.rank), l.flags)
	p.bytes = binary.AppendUvarint(p.bytes, uint64(l.name))
	p.bytes = binary.AppendUvarint(p.bytes, uint64(len(l.points)))
	var last int64
	for _, point := range l.points {
		p.bytes = binary.AppendVarint(p.bytes, int64(point)-last)
		last = int64(point)
	}
}

// frame puts coordinates on the grid, with y running down the screen.
// assets/map/frame.js does the same, and undoes it.
type frame struct {
	Mercator bool    `json:"mercator"`
	YRunsUp  bool    `json:"yRunsUp"`
	Left     float64 `json:"left"`
	Top      float64 `json:"top"`
	Unit     float64 `json:"unit"` // the side of a cell, once projected
}

func frameOf(g *layout.Graph) frame {
	metric := g.Geometry.Metric
	f := frame{Mercator: metric == geo.GreatCircle, YRunsUp: metric != geo.Octile} // A grid's rows run down.
	left, top := math.Inf(1), math.Inf(1)
	right, bottom := math.Inf(-1), math.Inf(-1)
	for v := range uint32(g.Vertices) {
		x, y := f.project(g.Geometry.Point(v))
		if !math.IsNaN(x) {
			left, right = min(left, x), max(right, x)
			top, bottom = min(top, y), max(bottom, y)
		}
	}
	side := max(right-left, bottom-top)
	if side == 0 {
		side = 1
	}
	f.Unit = side / grid
	f.Left, f.Top = left-f.Unit, top-f.Unit // Cell 0 is kept for nowhere.
	return f
}

func (f *frame) project(point []float64) (x, y float64) {
	const radians = math.Pi / 180
	x, y = point[0], point[1]
	if f.Mercator {
		x *= radians
		y = math.Asinh(math.Tan(min(max(y, -maxLatitude), maxLatitude) * radians))
	}
	if f.YRunsUp {
		y = -y
	}
	return x, y
}

func (f *frame) place(point []float64) (column, row int64) {
	x, y := f.project(point)
	if math.IsNaN(x) {
		return 0, 0
	}
	return int64(math.Round((x - f.Left) / f.Unit)), int64(math.Round((y - f.Top) / f.Unit))
}
