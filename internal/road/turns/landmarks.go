package turns

import (
	"reflect"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// shareLandmarks gives each state the landmark distances of its junction. They bound
// legal routes too, since rules only lengthen a route. earlier is the landmarks of
// the version that n.Routing, which nothing shares yet, last took them from.
func (n *Network) shareLandmarks(earlier layout.Landmarks) {
	marks := n.Graph.Landmarks
	routing := n.Routing
	shared := layout.Landmarks{Count: marks.Count, Width: marks.Width, Scale: marks.Scale}
	switch {
	case marks.Count == 0:
	case earlier.Count > 0 && sameArray(marks.Distances, earlier.Distances):
		shared.Distances = routing.Landmarks.Distances
	default:
		shared.Distances = marks.Distances.Form().Make(routing.Vertices * marks.Width)
		for v := range routing.Vertices {
			start := int(n.VertexOf(uint32(v))) * marks.Width
			column.Copy(shared.Distances, v*marks.Width, marks.Distances, start, start+marks.Width)
		}
	}
	routing.Landmarks = shared
}

func sameArray(a, b column.Column) bool {
	return reflect.ValueOf(a).UnsafePointer() == reflect.ValueOf(b).UnsafePointer()
}
