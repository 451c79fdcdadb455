package pipeline

import (
	"context"
	"iter"
	"math"
	"sync"

	"go.uber.org/atomic"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/engine/protocol"
	"github.com/ppsp-pipe/ppsp/internal/sealed"
)

// solution is a plan and the answers to its questions, as they come.
type solution struct {
	answerer
	plan *algorithms.Plan
	// distances holds the bits of each answer, inverted so that 0 means none
	// yet. Its path is written before it.
	distances []atomic.Uint64
	ways      []*path
}

func (c *call) plan(count int, pairs iter.Seq2[graph.Vertex, graph.Vertex]) *solution {
	s := &solution{answerer: c.answerer, plan: c.planner.Batch(count, pairs)}
	plan := sealed.Open(s.plan)
	for _, line := range plan.Reasons {
		c.explain(line)
	}
	s.distances = make([]atomic.Uint64, len(plan.Questions))
	if c.paths {
		s.ways = make([]*path, len(plan.Questions))
	}
	return s
}

// ready reports whether input pair i has its answer.
func (s *solution) ready(i int) bool {
	cell := sealed.Open(s.plan).Cells[i]
	return cell >= protocol.Foreign || s.distances[cell].Load() != 0
}

// found returns what was found for input pair i, which is ready. A pair that
// needed no search has no path, and NaN if it has a bad vertex.
func (s *solution) found(i int) (distance float64, way *path) {
	switch cell := sealed.Open(s.plan).Cells[i]; cell {
	case protocol.SameVertex:
		return 0, nil
	case protocol.Disconnected:
		return math.Inf(1), nil
	case protocol.Foreign:
		return math.NaN(), nil
	default:
		if s.paths {
			way = s.ways[cell]
		}
		return math.Float64frombits(^s.distances[cell].Load()), way
	}
}

// answer returns the result of input pair i, which is p and is ready.
func (s *solution) answer(i int, p Pair) Result {
	if sealed.Open(s.plan).Cells[i] >= protocol.Foreign {
		r, _ := s.trivial(p)
		return r
	}
	distance, way := s.found(i)
	return s.result(p, distance, way)
}

// shift is the goroutines that work through one plan, each taking the next
// groups that no other has.
type shift struct {
	*call
	solution *solution
	groups   []protocol.Group
	bytes    int64 // memory that each goroutine sets aside
	most     int32 // goroutines
	running  atomic.Int32
	wg       sync.WaitGroup
	fail     context.CancelCauseFunc
	_        [64]byte
	next     atomic.Int64
}

// solve answers a plan's questions. Groups run side by side, on one shard each,
// which needs no messages. The last few have a shard for every worker, so that
// those who run out of groups can join in.
func (c *call) solve(ctx context.Context, s *solution) error {
	plan := sealed.Open(s.plan)
	defer c.account(plan.Algorithm)
	if len(plan.Groups) == 0 {
		return nil
	}
	if c.probe.Farm != nil {
		return c.farmOut(ctx, s)
	}
	sh := &shift{call: c, solution: s, groups: plan.Groups, bytes: c.bytesFor(plan.MostSearches), most: 1}
	if !plan.InTurn {
		sh.most = int32(min(int64(c.workers), c.maxMemory/sh.bytes))
	}
	if err := c.engine.memory.Acquire(ctx, sh.bytes); err != nil {
		return err
	}
	inner, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	sh.fail = fail
	c.engine.pool.enter()
	sh.running.Store(1)
	sh.work(inner, true)
	c.engine.pool.leave()
	sh.wg.Wait()
	if err := c.engine.interrupted(ctx); err != nil {
		return err
	}
	return context.Cause(inner)
}

// hire adds workers to the shift while there are groups, workers and memory.
func (sh *shift) hire(ctx context.Context) {
	e := sh.engine
	for int(sh.running.Load()) < min(int(sh.most), len(sh.groups)-int(sh.next.Load())+1) &&
		e.pool.hasRoom() && e.memory.TryAcquire(sh.bytes) {
		sh.running.Inc()
		sh.wg.Add(1)
		if !e.pool.lend(func() { defer sh.wg.Done(); sh.work(ctx, false) }) {
			sh.wg.Done()
			sh.running.Dec()
			e.memory.Release(sh.bytes)
			return
		}
	}
}

// work solves groups until none is left. A hired worker leaves early if other
// queries need the room.
func (sh *shift) work(ctx context.Context, caller bool) {
	defer sh.engine.memory.Release(sh.bytes)
	defer sh.running.Dec()
	var w *workspace
	var counts protocol.Counts
	for take := 1; ctx.Err() == nil && (caller || !sh.engine.pool.crowded()); {
		end := int(sh.next.Add(int64(take)))
		if end-take >= len(sh.groups) {
			break
		}
		if caller {
			sh.hire(ctx)
		}
		before := counts.Relaxed
		for i := end - take; i < min(end, len(sh.groups)) && ctx.Err() == nil; i++ {
			cut := sh.cutFor(sh.most == 1 || len(sh.groups)-i <= int(sh.most), sh.planner.Algorithm(), sh.groups[i].Shape)
			if w == nil || cut != w.cut {
				if w != nil {
					w.release()
				}
				w = sh.workspace(cut)
			}
			counts.Add(sh.solveGroup(ctx, w, i))
		}
		// Tiny groups are taken several at a time, or the counter would be contended.
		if take = min(2*take, 32); counts.Relaxed-before > 1<<15 {
			take = 1
		}
	}
	if w != nil {
		w.release()
	}
	sh.counting.Lock()
	defer sh.counting.Unlock()
	sh.counts.Add(counts)
}

func (sh *shift) solveGroup(ctx context.Context, w *workspace, i int) protocol.Counts {
	s, first := sh.solution, int(sh.groups[i].Start)
	sh.planner.Group(&w.task, s.plan, i)
	outcome, err := w.run(ctx, sh.call)
	if err != nil {
		sh.fail(err)
		return outcome.Counts
	}
	s.record(first, outcome)
	return outcome.Counts
}

// record stores the answers of the group whose questions start at first.
func (s *solution) record(first int, outcome *protocol.Outcome) {
	for j := range outcome.Answers {
		a := &outcome.Answers[j]
		if s.paths {
			s.ways[first+j] = s.join(a)
		}
		s.distances[first+j].Store(^math.Float64bits(distance(a)))
	}
}
