package wire

import (
	"math"

	"github.com/ppsp-pipe/ppsp/messages"
)

// EncodeBatch returns the message for b.
func EncodeBatch(b *messages.Batch) *Batch {
	count := len(b.Items)
	m := &Batch{
		Sender: int64(b.Sender), Receiver: int64(b.Receiver),
		Parents: make([]int32, count), Vertices: make([]int32, count), Distances: make([]uint64, count),
		Runs: convert(b.Runs, func(r messages.Run) *Batch_Run { return &Batch_Run{Search: r.Search, End: r.End} }),
	}
	var parent differ
	for i, item := range b.Items {
		m.Parents[i] = parent.encode(item.Parent)
		m.Vertices[i] = int32(item.Vertex - item.Parent)
		m.Distances[i] = encodeDistance(item.Distance)
	}
	return m
}

// Decode is the inverse of EncodeBatch.
func (m *Batch) Decode() (*messages.Batch, error) {
	count := len(m.Parents)
	if len(m.Vertices) != count || len(m.Distances) != count {
		return nil, ErrMalformed
	}
	b := &messages.Batch{
		Sender: int(m.Sender), Receiver: int(m.Receiver), Items: make([]messages.Relaxation, count),
		Runs: convert(m.Runs, func(r *Batch_Run) messages.Run { return messages.Run{Search: r.Search, End: r.End} }),
	}
	var parent differ
	for i := range b.Items {
		item := &b.Items[i]
		item.Parent = parent.decode(m.Parents[i])
		item.Vertex = item.Parent + uint32(m.Vertices[i])
		item.Distance = decodeDistance(m.Distances[i])
	}
	return b, nil
}

// pageArray is a number for each vertex of a page.
type pageArray = [messages.PageSize]uint32

func encodePage(p messages.Page) *Page {
	return &Page{
		Search: p.Search, First: p.First, Count: p.Count,
		Labels:  convert(p.Labels[:], func(l messages.Label) uint64 { return encodeDistance(l.Distance()) }),
		Parents: encodePageArray(p, p.Parents), Edges: encodePageArray(p, p.Edges),
	}
}

// encodePageArray spends one byte on a vertex that was not reached, whose number
// means nothing.
func encodePageArray(p messages.Page, numbers *pageArray) []int32 {
	if numbers == nil {
		return nil
	}
	differences := make([]int32, messages.PageSize)
	var last differ
	for i, label := range p.Labels {
		if !math.IsInf(label.Distance(), 1) {
			differences[i] = last.encode(numbers[i])
		}
	}
	return differences
}

func (m *Page) decode() (messages.Page, error) {
	wholeOrEmpty := func(array []int32) bool { return len(array) == messages.PageSize || len(array) == 0 }
	if len(m.Labels) != messages.PageSize || !wholeOrEmpty(m.Parents) || !wholeOrEmpty(m.Edges) {
		return messages.Page{}, ErrMalformed
	}
	labels := convert(m.Labels, func(code uint64) messages.Label { return messages.Label(math.Float64bits(decodeDistance(code))) })
	return messages.Page{
		Search: m.Search, First: m.First, Count: m.Count,
		Labels: (*[messages.PageSize]messages.Label)(labels), Parents: decodePageArray(m.Parents), Edges: decodePageArray(m.Edges),
	}, nil
}

func decodePageArray(differences []int32) *pageArray {
	if len(differences) == 0 {
		return nil
	}
	var last differ
	return (*pageArray)(convert(differences, last.decode))
}
