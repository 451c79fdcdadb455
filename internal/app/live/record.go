package live

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"slices"

	"google.golang.org/protobuf/encoding/protowire"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/parallel"
)

// A record is a list of steps, and then their checksum. docs/updates.md specifies it.
// It names vertices by id, so that it outlives any change to how they are numbered.

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

var errDamaged = errors.New("a record is damaged")

// step is one change in a record.
type step struct {
	kind           stepKind
	source, target string // a vertex is in source
	edge           uint64
	numbers        []float64
}

type stepKind uint8

// The kinds of step. Records store these numbers.
const (
	addVertex stepKind = iota + 1 // the numbers are its coordinates
	addEdge                       // the numbers are its weight, and perhaps its length
	setWeight                     // the number is the weight
	closeEdge
	restoreEdge
	closeVertex
	restoreVertex
	haltEdge // a speed of 0
)

// usualStep is the bytes of a step with two ids from a map, and a weight.
const usualStep = 40

// encode returns the record of changes to g. It uses every core, since spelling the ids
// of a traffic file takes longer than writing them to disk.
func encode(g *layout.Graph, changes []layout.Change) []byte {
	parts := make([][]byte, len(changes)/parallel.Range+1)
	parallel.For(len(changes), func(from, to int) { parts[from/parallel.Range] = encodeSteps(g, changes[from:to]) })
	var sum uint32
	for _, part := range parts {
		sum = crc32.Update(sum, castagnoli, part)
	}
	return slices.Concat(append(parts, binary.LittleEndian.AppendUint32(nil, sum))...)
}

func encodeSteps(g *layout.Graph, changes []layout.Change) []byte {
	record := make([]byte, 0, usualStep*len(changes))
	var source, target []byte
	var numbers []float64
	for _, c := range changes {
		source, target = source[:0], target[:0]
		switch {
		case c.Add != nil:
			source = append(source, c.Add.Source...)
			target = append(target, c.Add.Target...)
			c.Edge = 0 // Edges get their ids in the order in which they are added.
		case c.Head == layout.None:
			source = g.AppendID(source, c.Tail)
		default:
			source = g.AppendID(source, c.Tail)
			target = g.AppendID(target, c.Head)
		}
		var kind stepKind
		kind, numbers = describe(c, numbers[:0])
		record = protowire.AppendVarint(record, uint64(kind))
		record = protowire.AppendBytes(record, source)
		record = protowire.AppendBytes(record, target)
		record = protowire.AppendVarint(record, uint64(c.Edge))
		record = protowire.AppendVarint(record, uint64(len(numbers)))
		for _, x := range numbers {
			record = protowire.AppendFixed64(record, math.Float64bits(x))
		}
	}
	return record
}

// describe returns the kind of a change, and appends its numbers.
func describe(c layout.Change, numbers []float64) (stepKind, []float64) {
	switch {
	case c.Add != nil && !c.Add.IsEdge:
		return addVertex, append(numbers, c.Add.Coordinates...)
	case c.Add != nil && c.Add.Length != nil:
		return addEdge, append(numbers, c.Weight, *c.Add.Length)
	case c.Add != nil:
		return addEdge, append(numbers, c.Weight)
	case c.Head == layout.None && c.Restore:
		return restoreVertex, numbers
	case c.Head == layout.None:
		return closeVertex, numbers
	case c.Restore:
		return restoreEdge, numbers
	case c.Standstill:
		return haltEdge, numbers
	case math.IsInf(c.Weight, 1):
		return closeEdge, numbers
	}
	return setWeight, append(numbers, c.Weight)
}

// appendSteps decodes a record.
func appendSteps(steps []step, record []byte) ([]step, error) {
	end := len(record) - crc32.Size
	if end < 0 || crc32.Checksum(record[:end], castagnoli) != binary.LittleEndian.Uint32(record[end:]) {
		return nil, errDamaged
	}
	d := decoder{rest: record[:end]}
	for len(d.rest) > 0 {
		var s step
		s.kind = stepKind(take(&d, protowire.ConsumeVarint))
		s.source = take(&d, protowire.ConsumeString)
		s.target = take(&d, protowire.ConsumeString)
		s.edge = take(&d, protowire.ConsumeVarint)
		for count := take(&d, protowire.ConsumeVarint); count > 0 && d.err == nil; count-- {
			s.numbers = append(s.numbers, math.Float64frombits(take(&d, protowire.ConsumeFixed64)))
		}
		steps = append(steps, s)
	}
	return steps, d.err
}

// decoder is the unread part of a record. After an error it is empty.
type decoder struct {
	rest []byte
	err  error
}

func take[T any](d *decoder, consume func([]byte) (T, int)) T {
	value, size := consume(d.rest)
	if size < 0 {
		d.rest, d.err = nil, errDamaged
		return value
	}
	d.rest = d.rest[size:]
	return value
}

// replay returns g with the steps made. It adds the vertices first, so that all the
// rest takes one Apply, however many updates it came from.
func replay(ctx context.Context, g *graph.Graph, steps []step) (*graph.Graph, error) {
	var vertices []graph.Change
	for _, s := range steps {
		switch s.kind {
		case addVertex:
			vertices = append(vertices, graph.AddVertex(s.source, s.numbers...))
		case addEdge:
			vertices = append(vertices, graph.AddVertex(s.source), graph.AddVertex(s.target))
		default:
		}
	}
	g, err := g.ApplyContext(ctx, vertices...)
	if err != nil {
		return nil, err
	}
	changes := make([]graph.Change, len(steps))
	for i := range steps {
		changes[i], err = steps[i].change(g)
		if err != nil {
			return nil, err
		}
	}
	return g.ApplyContext(ctx, changes...)
}

func (s *step) change(g *graph.Graph) (graph.Change, error) {
	source, err := g.Vertex(s.source)
	var target graph.Vertex
	if err == nil && s.target != "" {
		target, err = g.Vertex(s.target)
	}
	if err != nil {
		return graph.Change{}, err
	}
	edge := int(s.edge)
	switch {
	case s.kind == addVertex:
		return graph.AddVertex(s.source), nil
	case s.kind == addEdge && len(s.numbers) == 1:
		return graph.AddEdge(s.source, s.target, s.numbers[0]), nil
	case s.kind == addEdge && len(s.numbers) == 2:
		return graph.AddEdge(s.source, s.target, s.numbers[0]).WithLength(s.numbers[1]), nil
	case s.kind == setWeight && len(s.numbers) == 1:
		return graph.SetWeight(source, target, s.numbers[0]).OnlyEdge(edge), nil
	case s.kind == closeEdge:
		return graph.CloseEdge(source, target).OnlyEdge(edge), nil
	case s.kind == haltEdge:
		return graph.Change(layout.EditEdges(layout.Halt, layout.Ref(source), layout.Ref(target), 0)).OnlyEdge(edge), nil
	case s.kind == restoreEdge:
		return graph.RestoreEdge(source, target).OnlyEdge(edge), nil
	case s.kind == closeVertex:
		return graph.CloseVertex(source), nil
	case s.kind == restoreVertex:
		return graph.RestoreVertex(source), nil
	}
	return graph.Change{}, fmt.Errorf("a step of kind %d, with %d numbers, is unknown", s.kind, len(s.numbers))
}
