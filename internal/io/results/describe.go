package results

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"

	"github.com/dustin/go-humanize"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/rules"
)

// Description is what a graph holds, and how it was read.
type Description struct {
	Format           string   `json:"format"`
	Notes            []string `json:"notes"`
	Directed         bool     `json:"directed"`
	Vertices         int      `json:"vertices"`
	Edges            int      `json:"edges"`
	Arcs             int      `json:"arcs"`
	Bytes            int      `json:"bytes"`
	SampleIDs        []string `json:"sample_ids"`
	MinWeight        float64  `json:"min_weight"`
	MaxWeight        float64  `json:"max_weight"`
	WholeWeights     bool     `json:"whole_weights"`
	HasLengths       bool     `json:"has_lengths"`
	Components       int      `json:"components"`
	LargestComponent int      `json:"largest_component"`
	Dimensions       int      `json:"dimensions"`
	Metric           string   `json:"metric"`
	BoundQuality     float64  `json:"bound_quality"`
	Landmarks        int      `json:"landmarks"`
	Algorithm        string   `json:"algorithm"` // the automatic choice for one pair
	// Restrictions is nil unless the graph was read with some.
	Restrictions *Restrictions `json:"turn_restrictions,omitempty"`
}

// Restrictions is a rules.Counts under the names that JSON gives it.
type Restrictions struct {
	Applied     int `json:"applied"`
	Malformed   int `json:"malformed"`
	Conditional int `json:"conditional"`
}

// Describe describes g.
func Describe(g *graph.Graph) (Description, error) {
	const sampleSize = 3
	planner, err := algorithms.NewPlanner(g, algorithms.Config{})
	if err != nil {
		return Description{}, err
	}
	i := g.Info()
	d := Description{
		Format: i.Format, Notes: append([]string{}, i.Notes...), Directed: i.Directed,
		Vertices: i.Vertices, Edges: i.Edges, Arcs: i.Arcs, Bytes: i.Bytes,
		MinWeight: i.MinWeight, MaxWeight: i.MaxWeight, WholeWeights: i.WholeWeights, HasLengths: i.HasLengths,
		Components: i.Components, LargestComponent: i.LargestComponent,
		Dimensions: i.Dimensions, Metric: i.Metric, BoundQuality: i.BoundQuality, Landmarks: i.Landmarks,
		Algorithm: planner.Algorithm().String(),
	}
	if r := layout.Of(g).Rules; r != nil && r.Restrictions != (rules.Counts{}) {
		d.Restrictions = new(Restrictions(r.Restrictions))
	}
	for v := range g.Vertices() {
		d.SampleIDs = append(d.SampleIDs, g.ID(v))
		if len(d.SampleIDs) == sampleSize {
			break
		}
	}
	return d, nil
}

// WriteJSON writes the description as one object on one line.
func (d Description) WriteJSON(w io.Writer) error { return json.NewEncoder(w).Encode(d) }

// WriteText writes the description for people.
func (d Description) WriteText(w io.Writer) error {
	var text bytes.Buffer
	line := func(name, format string, values ...any) {
		fmt.Fprintf(&text, "%-12s %s\n", name, fmt.Sprintf(format, values...))
	}
	line("format", "%s", d.Format)
	for _, note := range d.Notes {
		line("", "%s", note)
	}
	line("direction", "%s", either(d.Directed, "directed", "undirected"))
	line("vertices", "%d, such as %s", d.Vertices, bytes.Trim(fmt.Appendf(nil, "%q", d.SampleIDs), "[]"))
	line("edges", "%d (%d arcs)", d.Edges, d.Arcs)
	line("weights", "%s to %s, %s%s", appendNumber(nil, d.MinWeight), appendNumber(nil, d.MaxWeight),
		either(d.WholeWeights, "whole numbers", "real numbers"), either(d.HasLengths, "; a second quantity too", ""))
	line("components", "%d; the largest has %d vertices", d.Components, d.LargestComponent)
	if d.Dimensions == 0 {
		line("coordinates", "none")
	} else {
		line("coordinates", "%s, in %d dimensions; straight lines account for %.0f%% of the weight", d.Metric, d.Dimensions, 100*d.BoundQuality)
	}
	line("landmarks", "%d", d.Landmarks)
	line("A*", "%s, so --algo auto is %s", d.guidance(), d.Algorithm)
	line("memory", "%s", humanize.IBytes(uint64(d.Bytes)))
	_, err := text.WriteTo(w)
	return err
}

func (d Description) guidance() string {
	switch {
	case d.Algorithm == algorithms.BiDAStar.String():
		return "helps"
	case d.Dimensions == 0 && d.Landmarks == 0:
		return "has no coordinates or landmarks to go by"
	}
	return "would not help"
}

func either(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}
