package report

import (
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
)

// Chart is lines on two logarithmic axes.
type Chart struct {
	Name        string // of its file
	Title, X, Y string
	lines       []line
}

type line struct {
	name   string
	points plotter.XYs
	scaled int // how many of the last points were not measured
}

// Add puts a point at the end of the named line, unless the axes cannot show it.
func (c *Chart) Add(name string, x, y float64) {
	if x <= 0 || y <= 0 {
		return
	}
	i := slices.IndexFunc(c.lines, func(l line) bool { return l.name == name })
	if i < 0 {
		i = len(c.lines)
		c.lines = append(c.lines, line{name: name})
	}
	c.lines[i].points = append(c.lines[i].points, plotter.XY{X: x, Y: y})
}

// MarkScaled says that the last point of the named line was not measured, but scaled
// from a sample. It is then drawn without a mark.
func (c *Chart) MarkScaled(name string) {
	for i := range c.lines {
		if c.lines[i].name == name {
			c.lines[i].scaled++
		}
	}
}

// margin is the factor by which an axis goes beyond its points.
const margin = 1.2

func (c *Chart) writeSVG(w io.Writer) error {
	p := plot.New()
	p.Title.Text = c.Title
	p.X.Label.Text = c.X
	p.Y.Label.Text = c.Y
	p.Legend.Top, p.Legend.Left = true, true
	p.Add(plotter.NewGrid())
	for i, l := range c.lines {
		path, marks, err := plotter.NewLinePoints(l.points)
		if err != nil {
			return err
		}
		marks.XYs = marks.XYs[:len(marks.XYs)-l.scaled]
		path.Color, path.Dashes = plotutil.Color(i), plotutil.Dashes(i/len(plotutil.DefaultColors))
		marks.Color, marks.Shape = plotutil.Color(i), plotutil.Shape(i)
		p.Add(path, marks)
		p.Legend.Add(l.name, path, marks)
	}
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		if len(c.lines) == 0 {
			axis.Min, axis.Max = 1, 1
		}
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(ticks)
		axis.Min, axis.Max = axis.Min/margin, axis.Max*margin
	}
	svg, err := p.WriterTo(20*vg.Centimeter, 13*vg.Centimeter, "svg")
	if err != nil {
		return err
	}
	_, err = svg.WriteTo(w)
	return err
}

// ticks labels the powers of ten, and on a short axis their doubles and halves.
func ticks(low, high float64) (marks []plot.Tick) {
	short := high < 500*low
	veryShort := high < 5*low
	for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high; power++ {
		for digit := 1; digit < 10; digit++ {
			mark := plot.Tick{Value: float64(digit) * math.Pow10(power)}
			if digit == 1 || short && (digit == 2 || digit == 5) || veryShort {
				mark.Label = fmt.Sprintf("%.4g", mark.Value)
			}
			marks = append(marks, mark)
		}
	}
	return marks
}
