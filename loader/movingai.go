package loader

import (
	"math"
	"strconv"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// The grid maps of the Moving AI Lab:
//
//	type octile
//	height ROWS
//	width COLUMNS
//	map
//	..@@.
//
// Each open cell is a vertex called x:y, counted from 0 at the top left. A step
// costs 1. A diagonal costs √2, and needs both cells beside it open.
const (
	openCells    = ".GS"
	blockedCells = "@OTW"
)

func sniffMovingAI(in *input) bool {
	rows := in.headLines(1, "")
	return len(rows) == 1 && len(rows[0]) == 2 && strings.EqualFold(rows[0][0], "type") && strings.EqualFold(rows[0][1], "octile")
}

func readMovingAI(in *input, d *build.Draft) error {
	s := in.scanner()
	width, height := readMapHeader(s)
	d.Directed, d.Metric = in.opts.isDirected(false), geo.Octile
	var above, row []uint32 // each cell's slot, or None
	var id []byte
	y := int64(0)
	for ; s.nextData(""); y++ {
		cells := s.word()
		if s.end(); int64(len(cells)) != width {
			s.failf("the row has %d cells but the map's width is %d", len(cells), width)
			break
		}
		above, row = row, above[:0]
		for x, cell := range cells {
			slot := uint32(layout.None)
			if strings.IndexByte(openCells, cell) >= 0 {
				id = strconv.AppendInt(append(strconv.AppendInt(id[:0], int64(x), 10), ':'), y, 10)
				slot = d.Names.Slot(id)
				d.SetCoords(slot, float64(x), float64(y))
			} else if strings.IndexByte(blockedCells, cell) < 0 {
				s.failf("cell %q is neither open (%s) nor blocked (%s)", cell, openCells, blockedCells)
				return s.err
			}
			row = append(row, slot)
		}
		linkCells(d, above, row)
	}
	if y != height {
		s.failf("the map has %d rows but its height is %d", y, height)
	}
	return s.err
}

func readMapHeader(s *scanner) (width, height int64) {
	for s.nextData("") {
		switch strings.ToLower(string(s.word())) {
		case "type":
		case "width":
			width = s.count("columns", layout.MaxVertices)
		case "height":
			height = s.count("rows", layout.MaxVertices)
		case "map":
			return width, height
		default:
			s.failf("a Moving AI map starts with the lines type, height, width and map")
		}
	}
	s.failf("the file ends before its map")
	return 0, 0
}

// linkCells joins a row's cells to each other and to the row above.
func linkCells(d *build.Draft, above, row []uint32) {
	link := func(u, v uint32, w float64) {
		if u == layout.None || v == layout.None {
			return
		}
		if d.Add(u, v, w); d.Directed {
			d.Add(v, u, w)
		}
	}
	for x, cell := range row {
		if x > 0 {
			link(row[x-1], cell, 1)
		}
		if len(above) == 0 {
			continue
		}
		link(above[x], cell, 1)
		if x > 0 && max(above[x-1], above[x], row[x-1], cell) != layout.None {
			link(above[x-1], cell, math.Sqrt2)
			link(above[x], row[x-1], math.Sqrt2)
		}
	}
}
