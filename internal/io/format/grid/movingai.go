// Package grid reads maps of square cells.
package grid

import (
	"bytes"
	"math"
	"strconv"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// The formats of this family.
var (
	MovingAI = &format.Format{Name: "movingai", Extensions: []string{".map"}, Sniff: sniffMovingAI, Read: format.Fixed(readMovingAI)}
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

func sniffMovingAI(in *format.Input) bool {
	rows := in.HeadLines(1, "")
	return len(rows) == 1 && len(rows[0]) == 2 && strings.EqualFold(rows[0][0], "type") && strings.EqualFold(rows[0][1], "octile")
}

func readMovingAI(in *format.Input, d *build.Draft) error {
	s := in.Scanner()
	width, height := readMapHeader(s)
	d.Directed, d.Metric = in.Options.IsDirected(false), geo.Octile
	var above, row []uint32 // each cell's slot, or None
	var id []byte
	y := int64(0)
	for ; s.NextData(""); y++ {
		cells := s.Word()
		s.End()
		if int64(len(cells)) != width {
			s.Failf("the row has %d cells but the map's width is %d", len(cells), width)
			break
		}
		const edgesPerCell = 4
		open := width - int64(bytes.Count(cells, []byte("@"))+bytes.Count(cells, []byte("T")))
		if err := in.CheckRoom(edgesPerCell*open, open); err != nil {
			return err
		}
		above, row = row, above[:0]
		for x, cell := range cells {
			slot := uint32(layout.None)
			if strings.IndexByte(openCells, cell) >= 0 {
				id = strconv.AppendInt(append(strconv.AppendInt(id[:0], int64(x), 10), ':'), y, 10)
				slot = d.Names.Slot(id)
				d.SetCoords(slot, float64(x), float64(y))
			} else if strings.IndexByte(blockedCells, cell) < 0 {
				s.Failf("cell %q is neither open (%s) nor blocked (%s)", cell, openCells, blockedCells)
				return s.Err()
			}
			row = append(row, slot)
		}
		linkCells(d, above, row)
	}
	if y != height {
		s.Failf("the map has %d rows but its height is %d", y, height)
	}
	return s.Err()
}

func readMapHeader(s *text.Scanner) (width, height int64) {
	for s.NextData("") {
		switch strings.ToLower(string(s.Word())) {
		case "type":
		case "width":
			width = s.Count("columns", layout.MaxVertices)
		case "height":
			height = s.Count("rows", layout.MaxVertices)
		case "map":
			return width, height
		default:
			s.Failf("a Moving AI map starts with the lines type, height, width and map")
		}
	}
	s.Failf("the file ends before its map")
	return 0, 0
}

// linkCells joins a row's cells to each other and to the row above.
func linkCells(d *build.Draft, above, row []uint32) {
	link := func(u, v uint32, w float64) {
		if u == layout.None || v == layout.None {
			return
		}
		d.Add(u, v, w)
		if d.Directed {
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
