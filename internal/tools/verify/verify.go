// Package verify holds whole answers against plain Dijkstra: not only each
// distance and path, but also that nothing better was left out.
package verify

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/tools/oracle"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// Checker checks answers on one version of a graph, for one goroutine at a time.
// A nil Checker passes everything. Errors wrap oracle.ErrMismatch.
type Checker struct {
	graph   *graph.Graph
	oracle  *oracle.Oracle
	maxCost float64
	reverse bool
}

// New returns a Checker for queries with the given cap, or +Inf.
func New(g *graph.Graph, maxCost float64) *Checker {
	return &Checker{graph: g, oracle: oracle.New(g), maxCost: maxCost}
}

// Reversed returns a Checker for the Nearest and Tree of queries with pipeline.WithReverse.
// It takes one Dijkstra for each answer.
func (c *Checker) Reversed() *Checker {
	if c == nil {
		return nil
	}
	reversed := *c
	reversed.reverse = true
	return &reversed
}

// turned exchanges two ends if travel is in reverse.
func (c *Checker) turned(source, target graph.Vertex) (graph.Vertex, graph.Vertex) {
	if c.reverse {
		return target, source
	}
	return source, target
}

// Result checks one answer.
func (c *Checker) Result(r *pipeline.Result) error {
	if c == nil {
		return nil
	}
	return c.oracle.Check(*r, c.maxCost)
}

func (c *Checker) results(rs []pipeline.Result) error {
	for i := range rs {
		if err := c.Result(&rs[i]); err != nil {
			return err
		}
	}
	return nil
}

// Trip checks the legs, and that no choice of alternatives is shorter.
func (c *Checker) Trip(stops [][]graph.Vertex, trip pipeline.Trip) error {
	if c == nil {
		return nil
	}
	if len(stops) > 2 && c.oracle.LegsInteract() {
		return c.oracle.CheckTrip(stops, trip, c.maxCost)
	}
	if err := c.results(trip.Legs); err != nil {
		return err
	}
	best := make([]float64, len(stops[0]))
	for i, stop := range stops[1:] {
		next := slices.Repeat([]float64{math.Inf(1)}, len(stop))
		for k, source := range stops[i] {
			for j, target := range stop {
				d := c.oracle.Distance(source, target)
				if c.within(d) {
					next[j] = min(next[j], best[k]+d)
				}
			}
		}
		best = next
	}
	for _, total := range best {
		if c.beats(total, trip.Distance) {
			return fmt.Errorf("%w: the trip can be made in %v, not %v", oracle.ErrMismatch, total, trip.Distance)
		}
	}
	return nil
}

// Nearest checks the results, and that no other target is nearer.
func (c *Checker) Nearest(source graph.Vertex, targets []graph.Vertex, k int, found []pipeline.Result) error {
	if c == nil {
		return nil
	}
	listed := make(map[graph.Vertex]bool)
	var furthest float64
	for _, r := range found {
		_, target := c.turned(r.Source, r.Target)
		listed[target] = true
		furthest = max(furthest, r.Distance)
	}
	if len(found) < k {
		furthest = math.Inf(1)
	}
	for _, target := range targets {
		if !listed[target] {
			if err := c.noNearer(source, target, furthest); err != nil {
				return err
			}
		}
	}
	return c.results(found)
}

// Tree checks the answer for every vertex, reached or not. It takes one Dijkstra
// for each source.
func (c *Checker) Tree(ctx context.Context, sources []graph.Vertex, answer func(target graph.Vertex) pipeline.Result) error {
	if c == nil {
		return nil
	}
	for _, source := range sources {
		for v := range c.graph.Vertices() {
			r := answer(v)
			err := cmp.Or(ctx.Err(), c.noNearer(source, v, r.Distance))
			if root, _ := c.turned(r.Source, r.Target); err == nil && root == source && r.Status == pipeline.OK {
				err = c.Result(&r)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *Checker) noNearer(source, target graph.Vertex, bound float64) error {
	source, target = c.turned(source, target)
	d := c.oracle.Distance(source, target)
	if c.within(d) && c.beats(d, bound) {
		return fmt.Errorf("%w: from %q to %q is only %v", oracle.ErrMismatch, c.graph.ID(source), c.graph.ID(target), d)
	}
	return nil
}

// within reports whether a distance is within the cap, whatever the rounding.
func (c *Checker) within(d float64) bool { return d == c.maxCost || c.beats(d, c.maxCost) }

func (c *Checker) beats(a, b float64) bool { return a < b && !c.oracle.Agree(a, b) }
