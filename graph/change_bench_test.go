package graph_test

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
)

// BenchmarkApply changes random streets of a grid whose arcs all have twins.
func BenchmarkApply(b *testing.B) {
	const side = 700
	var builder graph.Builder
	for v := range side * side {
		builder.AddVertex(strconv.Itoa(v), float64(v%side), float64(v/side))
		for _, u := range []int{v - 1, v - side} {
			if u >= 0 {
				builder.AddEdge(strconv.Itoa(u), strconv.Itoa(v), 1000)
				builder.AddEdge(strconv.Itoa(v), strconv.Itoa(u), 1000)
			}
		}
	}
	g, err := builder.Build()
	require.NoError(b, err)
	r := rand.New(rand.NewPCG(1, 0))
	for _, count := range []int{1, 1000, 100_000} {
		changes := make([]graph.Change, count)
		for i := range changes {
			v := r.IntN(side*side - 1)
			source, _ := g.Vertex(strconv.Itoa(v))
			target, _ := g.Vertex(strconv.Itoa(v + 1))
			changes[i] = graph.SetWeight(source, target, 2000)
			if i%2 == 1 {
				changes[i] = graph.CloseEdge(source, target)
			}
		}
		b.Run(strconv.Itoa(count), func(b *testing.B) {
			for b.Loop() {
				if _, err := g.Apply(changes...); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
