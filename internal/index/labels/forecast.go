package labels

import (
	"fmt"
	"math"
	"time"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/index"
)

const (
	// buildCostRate, times the square root of the vertices, is what a build costs one
	// core for each vertex and arc of a side. It is fitted to the SNAP graphs and RMAT.
	buildCostRate = 10 * time.Nanosecond
	// usefulDegree is about how many arcs of a vertex are shortest paths themselves
	// where weights differ. A build soon drops the others.
	usefulDegree = 8
)

// Estimate returns about how long one core takes to build the labels of g, if g
// has hubs. It reads no arc, and may be out by a factor of three.
func Estimate(g *layout.Graph) time.Duration {
	arcs := g.Out.Count()
	if g.Profile.MinWeight != g.Profile.Weights.Max {
		arcs = min(arcs, usefulDegree*g.Vertices)
	}
	each := float64(buildCostRate) * math.Sqrt(float64(g.Vertices))
	return time.Duration(each * float64(sideCount(g)*(g.Vertices+arcs)))
}

const (
	// firstProjection is the number of hubs before which all graphs look alike.
	firstProjection = 16
	// growthDecay is how the growth from one stage to the next falls at each stage.
	// It is fitted to the SNAP graphs and RMAT.
	growthDecay = 0.86
	// A build reads about vertices × (mean label)² entries. A graph does not suit
	// labels if that is over maxSearches whole searches, unless it is under
	// smallBuild, which takes about a second. Graphs with hubs need a few hundred
	// searches, and roads and peer-to-peer networks about ten thousand.
	maxSearches = 4000
	smallBuild  = 3e8
)

// forecast projects the size and time of a build from its start. It looks at
// stages, each of which doubles the number of hubs. Where hubs prune nothing, a
// stage adds twice the entries of the one before; where they cover most paths, it
// adds fewer.
type forecast struct {
	graph                  *layout.Graph
	budget                 index.Budget
	fixedBytes, entryBytes int64
	started                time.Time

	hubs       int
	label      float64 // the mean length so far
	stages     []stageEnd
	finalLabel float64       // projected
	finalTime  time.Duration // projected
	reported   float64
}

type stageEnd struct {
	label   float64
	elapsed time.Duration
}

func newForecast(g *layout.Graph, budget index.Budget, fixedBytes, entryBytes int64) *forecast {
	return &forecast{graph: g, budget: budget, fixedBytes: fixedBytes, entryBytes: entryBytes, started: time.Now()}
}

// add records a batch that made new entries and brought the hubs to the given number.
func (f *forecast) add(hubs int, entries int64) {
	f.hubs = hubs
	f.label += float64(entries) / float64(f.graph.Vertices*sideCount(f.graph))
	if endsStage := hubs&(hubs-1) == 0; endsStage {
		f.stages = append(f.stages, stageEnd{f.label, time.Since(f.started)})
		if hubs >= firstProjection {
			f.project()
		}
	}
	f.finalLabel = max(f.finalLabel, f.label)
	if hubs >= firstProjection {
		f.reported = max(f.reported, square(f.label/(f.finalLabel+1)))
	}
	f.budget.Report(f.reported)
}

func (f *forecast) project() {
	latest := f.stages[len(f.stages)-4:]
	last, now := latest[2], latest[3]
	added := now.label - last.label
	// The growth of one stage is noisy, so this is the mean of two.
	growth := min(math.Sqrt(added/(latest[1].label-latest[0].label)), 2)
	f.finalLabel = now.label
	for hubs := f.hubs; hubs < f.graph.Vertices; hubs *= 2 {
		growth *= growthDecay
		added *= growth
		f.finalLabel += added
	}
	// Each new entry costs a pass over a label, so time grows as the label's square.
	workLeft := square(f.finalLabel) - square(now.label)
	workOfStage := square(now.label) - square(last.label)
	f.finalTime = now.elapsed + time.Duration(float64(now.elapsed-last.elapsed)*workLeft/workOfStage)
}

// check returns an index.ErrUnsuitable if the build should give up.
func (f *forecast) check() error {
	vertices := float64(f.graph.Vertices)
	reads := vertices * square(f.finalLabel)
	sides := float64(sideCount(f.graph))
	tooManyReads := reads > max(maxSearches*(vertices+float64(f.graph.Out.Count())), smallBuild)
	// Offsets are 32 bits wide, and either side might hold nearly all the entries.
	tooManyEntries := f.label*vertices*sides > math.MaxUint32
	if tooManyReads || tooManyEntries {
		return fmt.Errorf("%w: it has too few hubs, so labels would have %.0f entries a vertex or more", index.ErrUnsuitable, f.finalLabel)
	}
	// An early projection can be twice too high, so it counts for only a part.
	trust := float64(f.hubs) / float64(f.hubs+firstProjection)
	label := max(f.label+trust*(f.finalLabel-f.label), 1)
	if err := f.budget.CheckBytes(f.fixedBytes + int64(label*vertices*sides)*f.entryBytes); err != nil {
		return err
	}
	// Time that is spent is lost either way, so the part that is left is what must be
	// worth the budget. Giving up near the end would waste the most.
	elapsed := time.Since(f.started)
	left := time.Duration(trust * float64(f.finalTime-elapsed))
	if f.budget.CheckTime(max(elapsed, left)) == nil {
		return nil
	}
	return f.budget.CheckTime(elapsed + max(left, 0))
}

func square(x float64) float64 { return x * x }
