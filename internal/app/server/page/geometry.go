package page

import (
	"hash/maphash"
	"math"
	"net/http"
	"runtime"
	"sync"
	"weak"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/topology"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// RegisterGeometry adds the route of the drawing. It has no content if the graph
// cannot be drawn.
func RegisterGeometry(handle Mux, engine *pipeline.Engine) {
	kept := &keptDrawing{seed: maphash.MakeSeed()}
	handle("GET /page/geometry", func(w http.ResponseWriter, r *http.Request) {
		drawing := kept.of(engine.Graph())
		if drawing.content == nil {
			w.WriteHeader(http.StatusNoContent)
			return
		}
		drawing.send(w, r)
	})
}

// keptDrawing is made when it is first asked for, and again after an update that adds,
// closes or opens an edge. A feed of new speeds thus costs no open page a download.
type keptDrawing struct {
	seed maphash.Seed

	mutex    sync.Mutex
	version  weak.Pointer[graph.Graph]
	topology weak.Pointer[topology.Topology]
	closed   uint64 // a hash of the closed edges
	drawing  file
}

func (k *keptDrawing) of(version *graph.Graph) file {
	defer runtime.KeepAlive(version)
	k.mutex.Lock()
	defer k.mutex.Unlock()
	if version == k.version.Value() {
		return k.drawing
	}
	g := layout.Of(version)
	closed := k.hashClosed(g)
	if g.Topology != k.topology.Value() || closed != k.closed {
		k.drawing = newFile("application/octet-stream", draw(g))
	}
	k.version = weak.Make(version)
	k.topology = weak.Make(g.Topology)
	k.closed = closed
	return k.drawing
}

// hashClosed adds hashes up, since a new weight changes the order of a row.
func (k *keptDrawing) hashClosed(g *layout.Graph) (sum uint64) {
	for v := range uint32(g.Vertices) {
		row := g.Out.Row(v)
		for i := row.Start; i < row.End; i++ {
			if math.IsInf(row.Weights.At(i), 1) {
				sum += maphash.Comparable(k.seed, [...]uint32{v, row.Edges[i]})
			}
		}
	}
	return sum
}
