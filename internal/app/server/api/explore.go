package api

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"sync"
	"time"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/service"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
	"github.com/ppsp-pipe/ppsp/internal/road/turns"
	"github.com/ppsp-pipe/ppsp/messages"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// The types here serve only the page, and are no part of the API. The page
// knows a vertex by its index in the drawing.

// shownIDs is how many of a path's ids the page lists.
const shownIDs = 200

type exploreRequest struct {
	Stops []mark   `json:"stops" minItems:"2" nullable:"false"`
	Cuts  [][]mark `json:"cuts,omitempty" doc:"Pairs of vertices between which every edge closes, both ways"`
	Choice
}

// mark is a vertex. In a request, one of the fields is enough.
type mark struct {
	ID    *string `json:"id,omitempty"`
	Index uint32  `json:"index" required:"false"`
}

type exploration struct {
	Stops    []mark     `json:"stops"`
	Cuts     [][]mark   `json:"cuts"`
	Distance *float64   `json:"distance"`
	Length   float64    `json:"length"`
	Legs     [][]uint32 `json:"legs"`
	IDs      []string   `json:"ids"`
	Edges    int        `json:"edges"`
	// Runs holds a first index, a count and the sides, for each run of vertices
	// that the same sides reached: 1 is the source's, 2 the target's, 3 both.
	Runs    []int   `json:"runs"`
	Reached int     `json:"reached"`
	Rounds  int64   `json:"rounds"`
	Seconds float64 `json:"seconds"`
}

func (s *handlers) explore(ctx context.Context, in *body[exploreRequest]) (*body[exploration], error) {
	r := &in.Body
	if err := s.CheckPaths(len(r.Stops)-1, "legs"); err != nil {
		return nil, err
	}
	q := s.begin(ctx, Conditions{}, Detail{Paths: true}, r.Choice)
	defer runtime.KeepAlive(q.Graph)
	stops := q.locate("stop", r.Stops, true)
	q.cut(ctx, r.Cuts)
	if q.err != nil {
		return nil, q.err
	}

	e := exploration{Stops: r.Stops, Cuts: r.Cuts}
	area := new(area)
	q.Options = append(q.Options, pipeline.WithExtension(&driver.Extension{Network: area.use, Explored: area.add}))
	var stats pipeline.Stats
	q.Options = append(q.Options, pipeline.WithStats(&stats))
	total := 0.0
	for i := range stops[1:] {
		start := time.Now()
		route, err := q.Route(ctx, service.Stops(stops[i:i+2]))
		if err != nil {
			return nil, err
		}
		e.Seconds += time.Since(start).Seconds()
		leg := route.Legs[0]
		total += leg.Distance
		e.Length += leg.Length
		e.Edges += len(leg.Edges)
		indexes := make([]uint32, len(leg.Path))
		for j, v := range leg.Path {
			indexes[j] = layout.Ref(v).Index()
			if len(e.IDs) < shownIDs && (i == 0 || j > 0) {
				e.IDs = append(e.IDs, q.Graph.ID(v))
			}
		}
		e.Legs = append(e.Legs, indexes)
	}
	e.Distance = finite(total)
	e.Rounds = stats.Rounds
	e.Seconds -= area.spent.Seconds()
	e.Runs, e.Reached = area.runs()
	return &body[exploration]{e}, nil
}

// locate fills in both fields of each mark. With snap, one that was clicked on
// an island moves to the main component.
func (q *query) locate(what string, marks []mark, snap bool) []service.Place {
	arrays := layout.Of(q.Graph)
	found := make([]service.Place, len(marks))
	for i, m := range marks {
		field := fmt.Sprintf("%s %d", what, i+1)
		switch {
		case m.ID != nil:
			found[i] = q.place(field, Place{id: m.ID})
		case int(m.Index) >= arrays.Vertices:
			q.complain(field, graph.ErrUnknownVertex)
		case snap:
			found[i] = q.place(field, Place{point: q.Position(graph.Vertex(arrays.Ref(m.Index)))})
		default:
			found[i].Vertex = graph.Vertex(arrays.Ref(m.Index))
		}
		marks[i] = mark{new(q.id(&found[i])), layout.Ref(found[i].Vertex).Index()}
	}
	return found
}

// cut closes the edges between the ends of each cut.
func (q *query) cut(ctx context.Context, cuts [][]mark) {
	var changes []graph.Change
	for _, marks := range cuts {
		if ctx.Err() != nil {
			return // The search gives up at once, with the right error.
		}
		if ends := q.locate("end", marks, false); len(ends) == 2 {
			changes = append(changes, q.Cut(ends[0].Vertex, ends[1].Vertex)...)
		}
	}
	q.complain("cuts", q.Apply(ctx, changes...))
}

// area collects the vertices that searches gave a label.
type area struct {
	mutex   sync.Mutex
	network *turns.Network
	sides   []uint8       // by the index of a routing vertex
	spent   time.Duration // in add, which is not the search's time
}

// use takes the network of a leg, which is the same for all.
func (a *area) use(network *turns.Network) {
	if a.network == nil {
		a.network, a.sides = network, make([]uint8, network.Routing.Vertices)
	}
}

func (a *area) add(page messages.Page) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	start := time.Now()
	for v := page.First; v < min(page.First+page.Count, uint32(len(a.sides))); v++ {
		if !math.IsInf(page.Labels[v%messages.PageSize].Distance(), 1) {
			a.sides[v] |= 1 << (page.Search % 2)
		}
	}
	a.spent += time.Since(start)
}

// runs are long, since vertices that are close have close indexes.
func (a *area) runs() (runs []int, reached int) {
	sides := a.network.Spread(a.sides)
	for v, side := range sides {
		if side == 0 {
			continue
		}
		reached++
		if v > 0 && sides[v-1] == side {
			runs[len(runs)-2]++
		} else {
			runs = append(runs, v, 1, int(side))
		}
	}
	return runs, reached
}
