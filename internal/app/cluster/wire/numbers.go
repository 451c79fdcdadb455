package wire

import (
	"math"

	"github.com/ppsp-pipe/ppsp/messages"
)

// A distance travels as a code that is small for the commonest values, since a
// small code takes few bytes. A whole number is doubled. Any other has the odd code
// that holds its bits, without the sign. The bits of zero are free to mean +Inf.
const (
	infiniteCode = 1
	infiniteBits = 0x7ff << 52
	maxWhole     = 1 << 53
)

func encodeDistance(d float64) uint64 {
	switch {
	case d < maxWhole && d == math.Trunc(d):
		return uint64(d) << 1
	case math.IsInf(d, 1):
		return infiniteCode
	}
	return math.Float64bits(d)<<1 | 1
}

// decodeDistance is never negative or NaN, whatever the code.
func decodeDistance(code uint64) float64 {
	switch {
	case code&1 == 0:
		return float64(code >> 1)
	case code == infiniteCode:
		return math.Inf(1)
	}
	return math.Float64frombits(min(code>>1, infiniteBits))
}

// differ is the last number of a list that travels as differences.
type differ uint32

func (last *differ) encode(x uint32) int32 {
	difference := int32(x - uint32(*last))
	*last = differ(x)
	return difference
}

func (last *differ) decode(difference int32) uint32 {
	*last += differ(difference)
	return uint32(*last)
}

// hopWriter builds a Hops.
type hopWriter struct {
	hops         Hops
	vertex, edge differ
}

func (w *hopWriter) add(hops ...messages.Hop) {
	for _, hop := range hops {
		w.hops.Vertices = append(w.hops.Vertices, w.vertex.encode(hop.Vertex))
		w.hops.Edges = append(w.hops.Edges, w.edge.encode(hop.Edge))
	}
}

func (m *Hops) decode() ([]messages.Hop, error) {
	if len(m.GetVertices()) != len(m.GetEdges()) {
		return nil, ErrMalformed
	}
	hops := make([]messages.Hop, len(m.GetVertices()))
	var vertex, edge differ
	for i := range hops {
		hops[i] = messages.Hop{Vertex: vertex.decode(m.Vertices[i]), Edge: edge.decode(m.Edges[i])}
	}
	return hops, nil
}

// addsUpTo reports whether some sizes cut a list of that length into pieces.
func addsUpTo(sizes []uint32, length int) bool {
	var sum uint64
	for _, size := range sizes {
		sum += uint64(size)
	}
	return sum == uint64(length)
}
