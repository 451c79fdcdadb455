package loader

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/io/table"
)

// An LDBC Graphalytics graph is three files. NAME.e has a line SOURCE TARGET
// [WEIGHT] for each edge, NAME.v a line for each vertex, and NAME.properties a
// line graph.NAME.directed = true or false.

func readGraphalytics(in *input, d *build.Draft) error {
	vertices := beside(in.path, ".v")
	if vertices != "" {
		if err := in.withCompanion(vertices, func(v *input) error { return readVertexFile(v, d) }); err != nil {
			return err
		}
		in.note("vertices: from %s", vertices)
	}
	edges := int64(-1)
	if path := beside(in.path, ".properties"); path != "" {
		stem, _, _ := splitName(filepath.Base(in.path))
		if err := in.withCompanion(path, func(p *input) (err error) {
			edges, err = readProperties(p, "graph."+stem, d)
			return err
		}); err != nil {
			return err
		}
		in.note("direction: from %s", path)
	}
	listed := d.Names.Count()
	rows, err := readEdgeRows(in, d, 0)
	switch {
	case err != nil:
		return err
	case vertices != "" && d.Names.Count() > listed:
		return fmt.Errorf("vertex %s is not in %s; is that file cut off?", table.Quote(d.Names.ID(uint32(listed))), vertices)
	case edges >= 0 && edges != int64(rows):
		return fmt.Errorf("the .properties file promises %d edges but this file has %d", edges, rows)
	}
	return nil
}

func readVertexFile(in *input, d *build.Draft) error {
	t, err := in.table(table.Config{IsHeader: func(cells []string) bool { return table.FindID(cells) >= 0 }})
	if err != nil {
		return err
	}
	column := max(table.FindID(t.Header), t.First)
	for t.Next() {
		id, err := t.ID(column, "vertex")
		if err != nil {
			return err
		}
		d.Names.Slot(id)
	}
	return t.Err()
}

// readProperties sets the direction, and returns the number of edges or -1.
func readProperties(in *input, graph string, d *build.Draft) (edges int64, err error) {
	edges = -1
	s := in.scanner()
	for s.nextData("#!") {
		key, value, _ := strings.Cut(string(s.line), "=")
		switch value = strings.TrimSpace(value); strings.TrimSpace(key) {
		case graph + ".directed":
			d.Directed = !strings.EqualFold(value, "false")
		case graph + ".meta.edges":
			if n, ok := ids.Parse(value); ok {
				edges = n
			}
		}
	}
	return edges, s.err
}
