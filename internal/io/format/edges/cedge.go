package edges

import (
	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
)

// readCedge reads a road network of Feifei Li's collection. It is undirected,
// with a line EDGE U V LENGTH for each edge, and beside it a .cnode file with a
// line VERTEX X Y for each vertex.
func readCedge(in *format.Input, d *build.Draft) error {
	d.Directed = false
	in.ExpectCoordinates(".cnode")
	_, err := readEdgeRows(in, d, 1)
	return err
}
