package points

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// TSPLIB (Reinelt, 1991), as a file of points:
//
//	DIMENSION : POINTS
//	EDGE_WEIGHT_TYPE : EUC_2D
//	NODE_COORD_SECTION
//	ID X Y
//
// Other keywords and sections are skipped. Distances are not rounded.

func sniffTSPLIB(in *format.Input) bool {
	return slices.ContainsFunc(in.HeadLines(50, ""), func(words []string) bool {
		key, _ := tsplibKeyword(strings.Join(words, " "))
		return key == "NODE_COORD_SECTION" || key == "EDGE_WEIGHT_TYPE"
	})
}

func tsplibKeyword(line string) (key, value string) {
	line = strings.ToUpper(strings.TrimSpace(line))
	end := strings.IndexAny(line+":", ": \t")
	return line[:end], strings.TrimLeft(line[end:], ": \t")
}

func readTSPLIB(in *format.Input, d *build.Draft) error {
	if in.Options.KNN == 0 {
		return errNeedsKNN
	}
	s := in.Scanner()
	var section, kind string
	promised, promiseLine := 0, 0
	for s.NextData("#") {
		if s.Peek()-'0' <= 9 || s.Peek() == '-' {
			if section == "NODE_COORD_SECTION" {
				readTSPLIBPoint(s, d, kind, in.Options.IsGeographic(kind == "GEO" || kind == "GEOM"))
			}
			continue
		}
		switch key, value := tsplibKeyword(string(s.Rest())); {
		case key == "DIMENSION":
			var err error
			promised, err = strconv.Atoi(value)
			if err != nil {
				s.Failf("DIMENSION %s is not a number of points", text.Quote(value))
			}
			promiseLine = s.Line()
		case key == "EDGE_WEIGHT_TYPE":
			kind = value
			if d.Dims > 0 && strings.HasPrefix(kind, "GEO") {
				s.Failf("EDGE_WEIGHT_TYPE must come before the points")
			}
		case strings.HasSuffix(key, "_SECTION") || key == "EOF":
			section = key
		case section == "NODE_COORD_SECTION":
			s.Failf("%s is neither a point nor a section", text.Quote(s.Rest()))
		}
	}
	switch found := d.Names.Count(); {
	case s.Err() != nil:
		return s.Err()
	case found == 0 && kind == "EXPLICIT":
		return errors.New("the file has no points, and its EXPLICIT matrix of weights is not read; write a row for each edge")
	case found == 0:
		return errors.New("the file has no points in a NODE_COORD_SECTION")
	case promiseLine > 0 && found != promised:
		return text.Errorf(promiseLine, "the header promises %d points but the file has %d; is it cut off?", promised, found)
	}
	if err := linkPoints(in, d); err != nil {
		return err
	}
	applyWeightType(in, d, kind)
	return nil
}

// straightTypes holds each EDGE_WEIGHT_TYPE that is a straight length, if a rounded one.
var straightTypes = []string{"", "EUC_2D", "EUC_3D", "CEIL_2D", "GEO", "GEOM"}

func applyWeightType(in *format.Input, d *build.Draft, kind string) {
	switch {
	case kind == "ATT" && d.Metric == geo.Euclidean:
		in.Note("weight: ATT, which is the straight length ÷ √10")
		for i := range d.Weights {
			d.Weights[i] /= math.Sqrt(10)
		}
	case !slices.Contains(straightTypes, kind):
		in.Warn("edges get their straight length, not the file's %s", text.Quote(kind))
	}
}

func readTSPLIBPoint(s *text.Scanner, d *build.Draft, kind string, geographic bool) {
	id := s.Whole("point number")
	point := append(make([]float64, 0, 3), s.Number("x"), s.Number("y"))
	if !geographic && (d.Dims == 3 || d.Dims == 0 && s.More()) {
		point = append(point, s.Number("z"))
	}
	s.End()
	if geographic {
		if kind == "GEO" { // Degrees, with minutes after the point.
			for i, x := range point {
				point[i] = math.Trunc(x) + (x-math.Trunc(x))*100/60
			}
		}
		if strings.HasPrefix(kind, "GEO") {
			slices.Reverse(point)
		}
		if err := text.CheckDegrees(point[0], point[1]); err != nil {
			s.Failf(`%w; give WithMetric("euclidean")`, err)
		}
		d.Metric = geo.GreatCircle
	}
	if _, twice := d.Names.FindNumber(id); twice {
		s.Failf("point %d is listed twice", id)
	}
	d.SetCoords(d.Names.NumberSlot(id), point...)
}
