package lists

import (
	"cmp"
	"io"
	"math"
	"regexp"
	"slices"
	"unsafe"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/core/parallel"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// Speed is a row of a traffic file. It has a way, or a street, or else the ends of
// a step from one node to the next.
type Speed struct {
	Way    *int64
	Street string
	// From and To are zero if the graph lacks the node, as a traffic feed covers more
	// than one extract.
	From, To graph.Vertex
	KMH      float64
	Line     int
}

// speedColumns is where a row gives a Speed; -1 for what it lacks.
type speedColumns struct{ from, to, way, street, speed int }

// Speeds reads one of OSRM's traffic files, whose rows are two node ids, a speed in
// km/h, and then anything. With a header, a column way or street may take the place
// of the nodes.
func Speeds(r io.Reader, g *graph.Graph, opts Options) ([]Speed, error) {
	l := &list{Options: opts, g: g}
	speeds, err := l.speeds(r)
	return speeds, l.placed(err)
}

var otherUnit = regexp.MustCompile(`(?i)mph|mi/h|miles|m/s|mps|knots`)

func findSpeed(header []string) int {
	return columns.Find(header, "speed", "kmh", "kph", "speedkmh", "speedkph", "edgespeedinkmh")
}

// bytesPerSpeed is what a row takes while its list doubles, and then as a change.
const bytesPerSpeed = 2*int64(unsafe.Sizeof(Speed{})) + bytesPerChange

func (l *list) speeds(r io.Reader) ([]Speed, error) {
	defer l.close()
	isHeader := func(cells []string) bool { return findSpeed(cells) >= 0 }
	if err := l.open(r, rows.Config{Cells: 2, IsHeader: isHeader}); err != nil {
		return nil, err
	}
	at, err := l.speedColumns()
	if err != nil {
		return nil, err
	}
	var speeds []Speed
	var nodes column.Ragged[byte] // two ids for each row, if the rows have nodes
	for l.t.Next() {
		s, err := l.speed(at)
		if err == nil && at.from >= 0 {
			err = cmp.Or(l.appendID(&nodes, at.from, "from node"), l.appendID(&nodes, at.to, "to node"))
		}
		if err != nil {
			return nil, cmp.Or(l.t.Fault(), err)
		}
		textBytes := len(s.Street) + len(l.t.Cell(at.from)) + len(l.t.Cell(at.to))
		if err := l.budget.Draw(bytesPerSpeed + int64(textBytes)); err != nil {
			return nil, err
		}
		if len(speeds) == cap(speeds) { // Doubling copies far less than append's own growth.
			speeds = slices.Grow(speeds, len(speeds))
		}
		speeds = append(speeds, s)
	}
	// Finding the nodes takes longer than reading them, and needs no order.
	parallel.For(len(nodes.Ends)/2, func(from, to int) {
		for i := from; i < to; i++ {
			speeds[i].From, _ = lookUp(l.g, nodes.At(2*i))
			speeds[i].To, _ = lookUp(l.g, nodes.At(2*i+1))
		}
	})
	return speeds, l.t.Err()
}

func (l *list) speedColumns() (speedColumns, error) {
	t := l.t
	at := speedColumns{from: t.First, to: t.First + 1, way: -1, street: -1, speed: t.First + 2}
	if t.Header == nil {
		return at, nil
	}
	at.speed = findSpeed(t.Header)
	if at.speed < 0 {
		return at, text.Errorf(t.HeaderLine, "call the column of the speeds, in km/h, speed; the columns are %s", t.Names())
	}
	if otherUnit.MatchString(t.Header[at.speed]) {
		return at, text.Errorf(t.HeaderLine, "speeds must be in km/h, and %s names another unit", t.Name(at.speed))
	}
	if ends := columns.Endpoints(t.Header); ends.Certainty >= columns.Likely {
		at.from, at.to = ends.Source, ends.Target
		return at, nil
	}
	at.way = columns.Find(t.Header, "way", "wayid", "osmwayid")
	at.street = columns.Find(t.Header, "street")
	if at.way >= 0 || at.street >= 0 {
		at.from, at.to = -1, -1
	} else if at.speed <= at.to {
		return at, text.Errorf(t.HeaderLine, "call the columns source and target, or way, or street; they are %s", t.Names())
	}
	return at, nil
}

func (l *list) appendID(all *column.Ragged[byte], at int, what string) error {
	id, err := l.t.ID(at, what)
	all.Put(len(all.Ends), id)
	return err
}

// speed reads all of a row but its nodes.
func (l *list) speed(at speedColumns) (Speed, error) {
	t := l.t
	s := Speed{Line: t.Line(), Street: string(t.Cell(at.street))}
	var err error
	s.KMH, err = t.Number(at.speed, "speed")
	if err != nil {
		return s, err
	}
	if usable := s.KMH >= 0 && !math.IsInf(s.KMH, 1); !usable {
		return s, t.Errorf("speed %s is not a number of km/h from 0 up", text.Quote(t.Cell(at.speed)))
	}
	if at.from >= 0 || s.Street != "" && len(t.Cell(at.way)) == 0 {
		return s, nil
	}
	way, ok := ids.ParseWhole(t.Cell(at.way))
	if !ok {
		return s, t.Errorf("a row needs a street, or the id of a way, not %s", text.Quote(t.Cell(at.way)))
	}
	s.Way = &way
	return s, nil
}
