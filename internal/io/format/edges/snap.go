package edges

import (
	"bytes"
	"regexp"
	"strconv"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
)

// The edge lists of the Stanford Network Analysis Project, whose comments say:
//
//	# Directed graph: NAME
//	# Nodes: VERTICES Edges: EDGES
//	# FromNodeId	ToNodeId

var (
	snapDirection = regexp.MustCompile(`(?i)^#\s*(un)?directed graph\b`)
	snapCounts    = regexp.MustCompile(`(?i)^#\s*Nodes:\s*\d+,?\s+Edges:\s*(\d+)`)
)

// snapHeader reads the comments above the first edge.
func snapHeader(in *format.Input) (header format.Claim, undirected, found bool) {
	for s := in.HeadScanner(); s.NextData("") && s.Peek() == '#'; {
		line := bytes.TrimSpace(s.Rest())
		if m := snapDirection.FindSubmatch(line); m != nil && !found {
			undirected, found = m[1] != nil, true
		}
		if m := snapCounts.FindSubmatch(line); m != nil {
			header.Edges, _ = strconv.ParseInt(string(m[1]), 10, 64) // Too large a count stays too large.
			header.Line = s.Line()
		}
	}
	return header, undirected, found || header.Line != 0
}

func sniffSNAP(in *format.Input) bool {
	_, _, found := snapHeader(in)
	return found
}

func readSNAP(in *format.Input, d *build.Draft) error {
	header, undirected, _ := snapHeader(in)
	d.Directed = !undirected
	in.Reserve(d, header.Edges)
	count, err := readEdgeRows(in, d, 0)
	if err != nil || header.Line == 0 {
		return err
	}
	// Some files count an edge once and list it both ways.
	loops := 0
	for i, tail := range d.Tails {
		if tail == d.Heads[i] {
			loops++
		}
	}
	if int64(count+loops) == 2*header.Edges {
		return nil
	}
	return header.CheckEdges(count)
}
