package edges

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// An LDBC Graphalytics graph is three files. NAME.e has a line SOURCE TARGET
// [WEIGHT] for each edge, NAME.v a line for each vertex, and NAME.properties a
// line graph.NAME.directed = true or false.

func readGraphalytics(in *format.Input, d *build.Draft) error {
	vertices := format.Beside(in.Path, ".v")
	if vertices != "" {
		if err := in.WithCompanion(vertices, func(v *format.Input) error { return readVertexFile(v, d) }); err != nil {
			return err
		}
		in.Note("vertices: from %s", vertices)
	}
	edges := int64(-1)
	if path := format.Beside(in.Path, ".properties"); path != "" {
		stem, _, _ := format.SplitName(filepath.Base(in.Path))
		if err := in.WithCompanion(path, func(p *format.Input) (err error) {
			edges, err = readProperties(p, "graph."+stem, d)
			return err
		}); err != nil {
			return err
		}
		in.Note("direction: from %s", path)
	}
	listed := d.Names.Count()
	count, err := readEdgeRows(in, d, 0)
	switch {
	case err != nil:
		return err
	case vertices != "" && d.Names.Count() > listed:
		return fmt.Errorf("vertex %s is not in %s; is that file cut off?", text.Quote(d.Names.ID(uint32(listed))), vertices)
	case edges >= 0 && edges != int64(count):
		return fmt.Errorf("the .properties file promises %d edges but this file has %d", edges, count)
	}
	return nil
}

func readVertexFile(in *format.Input, d *build.Draft) error {
	t, err := in.Table(rows.Config{IsHeader: func(cells []string) bool { return columns.VertexID.Find(cells) >= 0 }})
	if err != nil {
		return err
	}
	defer t.Close()
	column := max(columns.VertexID.Find(t.Header), t.First)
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
func readProperties(in *format.Input, graph string, d *build.Draft) (edges int64, err error) {
	edges = -1
	s := in.Scanner()
	for s.NextData("#!") {
		key, value, _ := strings.Cut(string(s.Rest()), "=")
		value = strings.TrimSpace(value)
		switch strings.TrimSpace(key) {
		case graph + ".directed":
			d.Directed = !strings.EqualFold(value, "false")
		case graph + ".meta.edges":
			if n, ok := ids.Parse(value); ok {
				edges = n
			}
		}
	}
	return edges, s.Err()
}
