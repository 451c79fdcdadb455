package bench

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"runtime"
	"time"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/loader"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// loading is a contender that reads a file, up to an engine that is ready.
type loading struct {
	contender
	held, allocated float64 // bytes
}

// load times reading the graph back from DIMACS text and from a snapshot. The
// files have just been written, so the system's cache holds them.
func (s *runner) load(ctx context.Context) error {
	a := s.main
	trees, err := a.sources(ctx)
	if err != nil {
		return err
	}
	tenth, err := s.around(ctx, &trees[0], a.bare.Vertices/10)
	if err != nil {
		return err
	}
	defer tenth.close()
	return inTemporaryFolder(func(folder string) error { return s.raceLoads(ctx, folder, trees, tenth) })
}

func (s *runner) raceLoads(ctx context.Context, folder string, trees []tree, tenth *arena) error {
	a := s.main
	type file struct {
		name, path string
		arena      *arena
		graph      *layout.Graph
	}
	files := []file{
		{"text", "bare.gr", a, a.bare},
		{"snapshot", "bare.ppsp", a, a.bare},
		{"a tenth as text", "tenth.gr", tenth, tenth.bare},
	}
	if a.full.Geometry.Dims > 0 {
		files = append(files, file{"text with coordinates", "full.gr", a, a.full})
	}
	heap := a.heapSSSP(a.fileOrder(), trees)
	all := []*contender{heap}
	var loads []*loading
	for _, f := range files {
		path := filepath.Join(folder, f.path)
		if err := loader.Save(ctx, path, wrap(f.graph)); err != nil {
			return err
		}
		l := f.arena.loading(f.name, path)
		loads = append(loads, l)
		all = append(all, &l.contender)
	}
	if err := s.race(ctx, race{title: "Loading, against one SSSP", cases: singles(1), contenders: all}); err != nil {
		return err
	}
	text := loads[0]
	snapshot := loads[1]
	small := loads[2]
	for _, l := range append([]*loading{text}, loads[3:]...) {
		s.ratio("time", &l.contender, heap)
	}
	s.ratio("time", &text.contender, &snapshot.contender)
	s.ratio("time", &text.contender, &small.contender)
	s.figure(float64(a.bare.Out.Count())/float64(tenth.bare.Out.Count()), "arcs: text ÷ %s", small.name)
	s.figure(text.allocated/small.allocated, "bytes allocated: text ÷ %s", small.name)
	s.figure(text.allocated/text.held, "text: bytes allocated, which bound the heap's peak, ÷ bytes held")
	s.sizes(a.full)
	return nil
}

// loading returns a contender that reads the arena's graph from a file, and
// checks the answer to one pair on it.
func (a *arena) loading(name, path string) *loading {
	r := a.random(sourceStream)
	source, target := a.pick(r), a.pick(r)
	q := a.ask(source, target, a.heap.Bidirectional(source, target))
	l := &loading{contender: contender{name: name}}
	l.answer = func(ctx context.Context, _, _ int, w *watch) error {
		var before, after runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&before)
		start := time.Now()
		g, err := loader.Open(ctx, path)
		if err != nil {
			return err
		}
		engine, err := pipeline.New(g)
		if err != nil {
			return err
		}
		w.report(time.Since(start))
		defer func() { _ = engine.Close() }()
		runtime.ReadMemStats(&after)
		l.held = float64(layout.Of(g).Bytes())
		l.allocated = float64(after.TotalAlloc - before.TotalAlloc)
		from, err := g.Vertex(string(a.bare.IDs.Append(nil, source)))
		to, toErr := g.Vertex(string(a.bare.IDs.Append(nil, target)))
		if err := cmp.Or(err, toErr); err != nil {
			return fmt.Errorf("%w: %w", ErrWrongAnswer, err)
		}
		got, err := engine.Route(ctx, from, to)
		return cmp.Or(err, a.check(&q, got.Distance))
	}
	return l
}

// sizes splits the bytes of g between its arcs and its vertices.
func (s *runner) sizes(g *layout.Graph) {
	whole := *g
	whole.Landmarks = layout.Landmarks{}
	vertices := whole
	vertices.Out = layout.Arcs{Offsets: g.Out.Offsets}
	vertices.In = layout.Arcs{Offsets: g.In.Offsets}
	vertices.Lengths = nil
	arcs := g.Out.Count()
	if !g.Symmetric {
		arcs *= 2
	}
	s.figure(float64(whole.Bytes()-vertices.Bytes())/float64(arcs), "bytes an arc per stored direction, with edge ids")
	s.figure(float64(vertices.Bytes())/float64(g.Vertices), "bytes a vertex, with any coordinates")
}
