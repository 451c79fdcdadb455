package selection

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/ways"
)

// A map draws a divided road as two one-way ways, of one name, side by side.
const (
	// widestMedian is the most metres between two carriageways. Motorways need most.
	widestMedian = 80
	// sameWorks is the metres within which closures of both count as one.
	sameWorks = 500
	// opposed is the cosine from which two directions count as opposite: 135°.
	opposed = -0.7
	// mostWarnings keeps the answer to a large closure readable.
	mostWarnings = 10
)

// OpenCarriageways returns a warning for each divided road of which the version
// after has closed one side, and left the other open. Both versions must have the
// finder's topology.
func (f *Finder) OpenCarriageways(ctx context.Context, before, after *layout.Graph) []string {
	defer runtime.KeepAlive(f.graph)
	g := f.graph
	if g.Ways.Len() == 0 || !g.Directed {
		return nil
	}
	var warnings []string
	seenWays, warnedRoads := map[int]bool{}, map[string]bool{}
	for d := range after.Metric.Diff(before.Metric) {
		if !math.IsInf(d.New, 1) {
			continue
		}
		number, onMap := g.Ways.Find(g.Topology.Out.Edges[d.Arc])
		if !onMap || seenWays[number] {
			continue
		}
		seenWays[number] = true
		way, closed := g.Ways.At(number), Arc{d.Arc, g.Topology.Tail(d.Arc)}
		road := cmp.Or(way.Name, way.Ref)
		if road == "" || warnedRoads[road] || !f.isCarriageway(closed) {
			continue
		}
		other, found := f.openOpposite(closed, way, after)
		if found {
			warnedRoads[road] = true
			warnings = append(warnings, f.warning(road, other))
		}
		if len(warnings) == mostWarnings || ctx.Err() != nil {
			break
		}
	}
	return warnings
}

// isCarriageway reports whether an arc is one-way, and on the road itself.
func (f *Finder) isCarriageway(a Arc) bool {
	if slices.Contains(f.graph.Topology.Out.Neighbours(f.head(a)), a.Tail) {
		return false
	}
	way := f.graph.Ways.Of(f.edge(a))
	return !way.IsRamp() && !way.Is(ways.Roundabout)
}

// openOpposite returns the nearest arc of the same road that runs against a closed
// one, unless that direction is closed nearby as well.
func (f *Finder) openOpposite(closed Arc, way ways.Way, version *layout.Graph) (other Arc, found bool) {
	index := f.ways()
	firstRef, _, _ := strings.Cut(way.Ref, ";")
	candidates := index.arcsOf(slices.Concat(index.byName[nameKey(way.Name)], index.byName[nameKey(firstRef)]))

	view := f.viewFrom(f.middle(closed))
	own := view.offsets(f.appendLine(nil, closed))
	least := float64(widestMedian)
	var line []float64
	for _, a := range candidates {
		line = view.offsets(f.appendLine(line[:0], a))
		gap := gapTo(line[:2], line[len(line)-2:])
		if gap > sameWorks || cosine(own, line) > opposed || !f.isCarriageway(a) {
			continue
		}
		if math.IsInf(version.Metric.Weight(a.Number), 1) {
			return Arc{}, false
		}
		if gap < least {
			other, least = a, gap
			found = true
		}
	}
	return other, found
}

func (f *Finder) middle(a Arc) []float64 {
	from, to := f.graph.Geometry.Point(a.Tail), f.graph.Geometry.Point(f.head(a))
	return []float64{(from[0] + to[0]) / 2, (from[1] + to[1]) / 2}
}

// cosine returns the cosine of the angle between two lines, each from its start to
// its end. It is 1 if one has no length.
func cosine(a, b []float64) float64 {
	ax, ay := a[len(a)-2]-a[0], a[len(a)-1]-a[1]
	bx, by := b[len(b)-2]-b[0], b[len(b)-1]-b[1]
	lengths := math.Sqrt((ax*ax + ay*ay) * (bx*bx + by*by))
	if lengths == 0 {
		return 1
	}
	return (ax*bx + ay*by) / lengths
}

func (f *Finder) warning(road string, other Arc) string {
	at := f.middle(other)
	return fmt.Sprintf("%q is a divided road, and its other carriageway stays open: way %d, at %.6f,%.6f",
		road, f.graph.Ways.Of(f.edge(other)).ID, at[0], at[1])
}
