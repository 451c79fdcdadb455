package loader

import "github.com/ppsp-pipe/ppsp/internal/core/build"

// readCedge reads a road network of Feifei Li's collection. It is undirected,
// with a line EDGE U V LENGTH for each edge, and beside it a .cnode file with a
// line VERTEX X Y for each vertex.
func readCedge(in *input, d *build.Draft) error {
	d.Directed = false
	in.expectCoordinates(".cnode")
	_, err := readEdgeRows(in, d, 1)
	return err
}
