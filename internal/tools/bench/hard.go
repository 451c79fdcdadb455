package bench

import (
	"context"
	"fmt"

	"github.com/ppsp-pipe/ppsp/internal/tools/bench/report"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
)

// hard races the engine's defaults against heap Dijkstra, on graphs that were
// built to hurt it.
func (s *runner) hard(ctx context.Context) error {
	table := report.Table{
		Title:   fmt.Sprintf("About %d vertices: the heap's time, and the engine's ÷ that", s.HardSize),
		Columns: []string{report.Seconds, "engine ÷ heap"},
	}
	for _, h := range gen.HardGraphs() {
		if err := s.hardGraph(ctx, h, &table); err != nil {
			return fmt.Errorf("%s: %w", h.Name, err)
		}
	}
	worst := table.Greatest(1)
	s.Figures = append(s.Figures, report.Figure{Name: "worst case: engine ÷ heap (" + worst.Name + ")", Value: worst.Values[1], Bound: worst.CutOff})
	s.Tables = append(s.Tables, table)
	return nil
}

func (s *runner) hardGraph(ctx context.Context, h gen.Hard, table *report.Table) error {
	g, err := h.Make(s.HardSize, s.Seed).Build(ctx)
	if err != nil {
		return err
	}
	a, err := s.newArena(g)
	if err != nil {
		return err
	}
	defer a.close()
	trees := []tree{a.grow(0)}
	var last uint32 // Among ties it is the last in the file: in a grid, the opposite corner.
	for v, distance := range trees[0].distances {
		if distance >= trees[0].distances[last] {
			last = uint32(v)
		}
	}
	far := questions{{a.ask(0, last, trees[0].distances[last])}}
	queries := []struct {
		name         string
		heap, engine *contender
	}{
		{"SSSP", a.heapSSSP(a.fileOrder(), trees), a.engineSSSP("engine", trees)},
		{"far pair", a.heapOneWay(far), a.engineRoute("engine", far)},
	}
	for _, query := range queries {
		heap, engine := query.heap, query.engine
		if err := s.race(ctx, race{cases: singles(1), contenders: []*contender{heap, engine}, impatient: true}); err != nil {
			return err
		}
		row := table.Add(h.Name+", "+query.name, heap.seconds(), engine.over(heap))
		row.CutOff = engine.cutOff
	}
	return nil
}
