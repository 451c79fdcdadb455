package numbered

import (
	"strconv"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// numbering reads the vertices of a file that says how many there are. They run
// from first, which is 0 or 1, unless the file shows that it counts the other
// way. Until finish, the draft holds the file's numbers less first.
type numbering struct {
	format.Claim
	first         int64
	zero, highest bool // vertex 0 was seen; the vertex numbered as the count was
}

// inside reports whether v is a vertex whichever way the file counts.
func (n *numbering) inside(v int64) bool { return v > 0 && v < n.Vertices }

func (n *numbering) vertex(s *text.Scanner) uint32 {
	v := s.Whole("vertex")
	if !n.inside(v) {
		n.zero, n.highest = n.zero || v == 0, n.highest || v >= n.Vertices
		switch {
		case v > n.Vertices || n.Vertices == 0:
			s.Failf("vertex %d is beyond the %d vertices that line %d declares; if that line is no count, delete it", v, n.Vertices, n.Line)
		case n.zero && n.highest:
			s.Failf("the file has both vertex 0 and vertex %d, but line %d declares %[1]d vertices; if that line is no count, delete it", n.Vertices, n.Line)
		}
	}
	return uint32(v - n.first)
}

// finish checks the header against the edges, and declares the vertices.
func (n *numbering) finish(in *format.Input, d *build.Draft) error {
	if err := n.Check(len(d.Tails)); err != nil {
		return err
	}
	first := n.first
	if n.zero {
		first = 0
	} else if n.highest {
		first = 1
	}
	if shift := uint32(n.first - first); shift != 0 {
		in.Note("vertices: numbered from %d", first)
		for i := range d.Tails {
			d.Tails[i] += shift
			d.Heads[i] += shift
		}
	}
	d.Names.Declare(first, int(n.Vertices))
	in.Declared = true
	return nil
}

// DIMACS and Matrix Market number vertices from 1. So that other ids survive
// them, the writers put those in comments, which other programs skip:
//
//	c ppsp-first-id 0       the ids are the numbers from 0 up
//	c ppsp-id 1 "Paris"     or else, one line for each vertex in turn
const (
	firstIDComment = "ppsp-first-id"
	idComment      = "ppsp-id"
)

func writeIDComments(out *format.Output, g *layout.Graph, comment string) {
	run := !g.IDs.HasText() && len(g.IDs.Numbers) == 0
	if run && g.IDs.First == 1 || g.Vertices == 0 {
		return
	}
	out.Warn("the format numbers vertices from 1; their ids are kept in comments, which other programs will not read")
	if run {
		out.Printf("%s %s %d\n", comment, firstIDComment, g.IDs.First)
		return
	}
	var id []byte
	for p := range uint32(g.Vertices) {
		id = g.IDs.Append(id[:0], p)
		out.Printf("%s %s %d %q\n", comment, idComment, p+1, id)
	}
}

// idComments collects what writeIDComments wrote.
type idComments struct {
	line  int // of the last one; 0 if there is none
	first int64
	names ids.Names
}

// read takes the rest of a comment.
func (c *idComments) read(s *text.Scanner) {
	switch string(s.Word()) {
	case firstIDComment:
		word, ok := s.Word(), false
		c.first, ok = ids.Parse(word)
		if !ok {
			s.Reject("first id", word, "a whole number")
		}
	case idComment:
		number := s.Whole("vertex")
		id, err := strconv.Unquote(string(text.TrimBlanks(s.Rest())))
		if err != nil || id == "" || len(id) > text.MaxID {
			s.Failf("the id of vertex %d is not text of 1 to %d bytes in double quotes", number, text.MaxID)
		} else if count := c.names.Count(); number != int64(count)+1 || int(c.names.Slot([]byte(id))) != count {
			s.Failf("the %s comments must give the vertices in turn, each with an id of its own", idComment)
		}
	default:
		return
	}
	c.line = s.Line()
}

// apply gives the draft's vertices their ids.
func (c *idComments) apply(in *format.Input, d *build.Draft) error {
	switch n := d.Names.Count(); {
	case c.line == 0:
		return nil
	case c.names.Count() == n:
		d.Names = c.names
	case c.names.Count() == 0 && c.first+int64(n-1) >= c.first:
		d.Names.Declare(c.first, n)
	default:
		return text.Errorf(c.line, "the comments give ids to %d of the %d vertices", c.names.Count(), n)
	}
	in.Renamed = true
	in.Note("ids: from the file's comments")
	return nil
}

// numberedEdge writes an edge between two positions, as numbers from 1.
func numberedEdge(out *format.Output, prefix string, tail, head uint32, weight float64) {
	line := append(out.AvailableBuffer(), prefix...)
	line = append(strconv.AppendUint(line, uint64(tail)+1, 10), ' ')
	line = append(strconv.AppendUint(line, uint64(head)+1, 10), ' ')
	out.EndLine(text.AppendNumber(line, weight))
}
