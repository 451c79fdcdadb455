package loader

import (
	"bytes"
	"regexp"
	"strconv"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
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
func snapHeader(in *input) (header claim, undirected, found bool) {
	for s := in.headScanner(); s.nextData("") && s.peek() == '#'; {
		line := bytes.TrimSpace(s.line)
		if m := snapDirection.FindSubmatch(line); m != nil && !found {
			undirected, found = m[1] != nil, true
		}
		if m := snapCounts.FindSubmatch(line); m != nil {
			header.edges, _ = strconv.ParseInt(string(m[1]), 10, 64) // Too large a count stays too large.
			header.line = s.lines.Number()
		}
	}
	return header, undirected, found || header.line != 0
}

func sniffSNAP(in *input) bool {
	_, _, found := snapHeader(in)
	return found
}

func readSNAP(in *input, d *build.Draft) error {
	header, undirected, _ := snapHeader(in)
	d.Directed = !undirected
	in.reserve(d, header.edges)
	rows, err := readEdgeRows(in, d, 0)
	if err != nil || header.line == 0 {
		return err
	}
	// Some files count an edge once and list it both ways.
	loops := 0
	for i, tail := range d.Tails {
		if tail == d.Heads[i] {
			loops++
		}
	}
	if int64(rows+loops) == 2*header.edges {
		return nil
	}
	return header.checkEdges(rows)
}
