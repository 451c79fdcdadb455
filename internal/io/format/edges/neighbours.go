package edges

import (
	"bytes"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// readNeighbours reads a line for each vertex, with its id and then those of its
// neighbours, as NetworkX's write_adjlist writes it. A colon may follow the first id.
func readNeighbours(in *format.Input, d *build.Draft) error {
	s := in.Scanner()
	slot := func(id []byte) uint32 {
		if len(id) == 0 || len(id) > text.MaxID {
			s.Failf("an id is empty, or longer than the limit of %d bytes", text.MaxID)
			return 0
		}
		return d.Names.Slot(text.AsUTF8(id))
	}
	for s.NextData("#") {
		s.SetRest(bytes.ReplaceAll(s.Rest(), []byte(","), []byte(" ")))
		s.Check(in.CheckLine(s))
		tail := slot(bytes.TrimSuffix(s.Word(), []byte(":")))
		for s.More() && s.Peek() != '#' && s.Err() == nil {
			d.Add(tail, slot(s.Word()), 1)
		}
	}
	if s.Err() != nil {
		return s.Err()
	}
	in.Note(format.Unweighted)
	in.MergeSpellings(d)
	return nil
}
