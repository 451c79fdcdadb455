package algorithms

import (
	"fmt"
	"math"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// ErrBadOption means a choice or a number that is out of range.
var ErrBadOption = layout.ErrBadOption

// Config is the choices of one call. The zero Config is all defaults.
type Config struct {
	Algorithm Algorithm
	Method    Method
	Rule      Rule
	Stepper   Stepper
	Delta     float64 // Δ; 0 to adapt it
	Rho       int     // ρ; 0 to adapt it
	// Heuristic, if not nil, is used in place of coordinates and landmarks.
	Heuristic Heuristic
	// With Capped, paths longer than MaxCost are not looked for.
	Capped  bool
	MaxCost float64
	Paths   bool
	// MaxSearches is the most searches in one task; 0 for no limit but speed.
	MaxSearches int
	// Explain puts the reasons in each Plan.
	Explain bool
}

// Planner turns queries on one version of a graph into tasks. It is a small
// value that never changes, so it is safe for concurrent use.
type Planner struct {
	graph     *layout.Graph
	policy    Policy
	algorithm Algorithm // for a single pair; never AutoAlgorithm
	method    Method
	// guided is the work of a guided search over that of a blind one, roughly.
	guided      float64
	maxSearches int
	explain     bool
}

// NewPlanner checks the choices against the graph. The error wraps ErrBadOption
// or ErrNoHeuristic.
func NewPlanner(g *graph.Graph, config Config) (Planner, error) {
	if err := config.check(); err != nil {
		return Planner{}, fmt.Errorf("%w: %w", ErrBadOption, err)
	}
	l := layout.Of(g)
	if l == nil {
		return Planner{}, layout.ErrNoGraph
	}
	p := Planner{
		graph: l, algorithm: config.Algorithm, method: config.Method, maxSearches: config.MaxSearches, explain: config.Explain,
		policy: Policy{
			Rule: config.Rule, Stepper: config.Stepper, Delta: config.Delta, Rho: config.Rho,
			Limit: math.Inf(1), Parents: config.Paths, Paths: config.Paths, InitialBucketWidth: l.Profile.InitialBucketWidth, Arcs: l.WholeArcs(),
		},
	}
	if config.Capped { // A path of exactly MaxCost must be found, whatever the rounding.
		const rounding, tiny = 1e-12, 1e-300
		p.policy.Limit = config.MaxCost*(1+rounding) + tiny
	}
	if p.method == AutoMethod && p.algorithm != AutoAlgorithm {
		p.method = PlainConcurrent // The user has said how to answer a pair.
	}
	p.chooseBound(config.Heuristic)
	switch {
	case p.algorithm == AutoAlgorithm && p.guided < 1:
		p.algorithm = BiDAStar
	case p.algorithm == AutoAlgorithm:
		p.algorithm = BiDS
	case (p.algorithm == AStar || p.algorithm == BiDAStar) && p.policy.Bound == NoBound:
		return Planner{}, ErrNoHeuristic
	}
	return p, nil
}

func (c *Config) check() error {
	switch {
	case c.Algorithm > BiDAStar || c.Method > PlainSSSP || c.Rule > HalfRule || c.Stepper > BellmanFord:
		return fmt.Errorf("algorithm %v, method %v, rule %v, stepper %v", c.Algorithm, c.Method, c.Rule, c.Stepper)
	case !(c.Delta >= 0) || math.IsInf(c.Delta, 1):
		return fmt.Errorf("delta is %v; it must be finite and above 0", c.Delta)
	case c.Rho < 0:
		return fmt.Errorf("rho is %d; it must be above 0", c.Rho)
	case c.Capped && !(c.MaxCost >= 0):
		return fmt.Errorf("the maximum cost is %v; it must be at least 0", c.MaxCost)
	}
	return nil
}

// The work of a guided search over that of a blind one, and when to expect it. These
// are fitted to the pairs suite of the benchmark.
const (
	customWork   = 0.5 // nothing is known of the user's heuristic
	landmarkWork = 0.1
	// Landmarks do that well if there are enough, and no lowered weight has scaled
	// their bound down by much.
	enoughLandmarks = 4
	intactLandmarks = 0.95
	// Landmarks beat a straight line of somewhat better quality, as they know the detours.
	landmarkPreference = 0.8
	// Any other bound costs uselessBoundWork, less its quality times perfectBoundSaving.
	uselessBoundWork   = 1.12
	perfectBoundSaving = 0.6
)

// chooseBound picks the best source of lower bounds, and estimates its worth.
func (p *Planner) chooseBound(custom Heuristic) {
	g := p.graph
	p.guided = math.Inf(1)
	quality := g.Geometry.Quality()
	switch {
	case custom != nil:
		p.policy.Bound, p.guided = CustomBound, customWork
		p.policy.heuristic = custom
		return
	case g.Landmarks.Count > 0 && g.Landmarks.Scale >= quality*landmarkPreference:
		p.policy.Bound = LandmarkBound
		quality = g.Landmarks.Scale
		if quality > intactLandmarks && g.Landmarks.Count >= enoughLandmarks && !g.Profile.Hubs {
			p.guided = landmarkWork
			return
		}
	case g.Geometry.Dims > 0:
		p.policy.Bound = LineBound
	default:
		return
	}
	// A guided search scans fewer vertices but pays more for each. It breaks even
	// at a low quality, since long paths take the fast roads, where the bound is
	// tight. Among hubs, deferring arcs saves far more, and the two do not mix.
	if !g.Profile.Hubs {
		p.guided = uselessBoundWork - perfectBoundSaving*quality
	}
}

// Algorithm returns the algorithm that answers a single pair.
func (p *Planner) Algorithm() Algorithm { return p.algorithm }
