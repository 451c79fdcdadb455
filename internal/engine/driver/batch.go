package driver

import (
	"context"
	"sync"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// pairAt gives the ends of pair i of a batch, and the place of its answer.
type pairAt func(i int) (source, target solver.End, place int)

// batchRun is one plan being solved.
type batchRun struct {
	*Search
	plan   *algorithms.Plan
	pairs  int
	pairAt pairAt
	found  []found // by question
	out    *solver.Answers

	// With a ready function, answers are written as soon as all before them are.
	ready    func(count int)
	writing  sync.Mutex
	answered []bool // by question
	written  int    // pairs
}

// member is what one goroutine keeps while it works through a plan.
type member struct {
	task      algorithms.Task
	workspace *workspace
	counts    coordinator.Counts
	_         [cacheLine]byte
}

// batch plans some pairs together, and answers them.
func (s *Search) batch(ctx context.Context, pairs int, at pairAt, out *solver.Answers, ready func(int)) error {
	plan := s.planner.BatchOfEnds(pairs, func(yield func(source, target solver.End) bool) {
		for i := range pairs {
			source, target, _ := at(i)
			if !yield(source, target) {
				return
			}
		}
	})
	for _, line := range plan.Reasons {
		s.config.Say(line)
	}
	r := &batchRun{Search: s, plan: plan, pairs: pairs, pairAt: at, found: make([]found, plan.Questions()), out: out, ready: ready}
	if ready != nil {
		r.answered = make([]bool, plan.Questions())
		r.publish(0, 0)
	}
	var counts coordinator.Counts
	var err error
	if plan.Groups() > 0 {
		counts, err = r.solveOnPool(ctx)
	}
	s.account(plan.Algorithm, counts)
	if err != nil {
		return err
	}
	for ; r.written < pairs; r.written++ {
		r.write(r.written)
	}
	return nil
}

// solveOnPool runs the groups side by side, on one shard each, which needs no
// messages. The last few have a shard for every worker, so that the workers who
// run out of groups can join in.
func (r *batchRun) solveOnPool(ctx context.Context) (coordinator.Counts, error) {
	var counts coordinator.Counts
	groups := r.plan.Groups()
	most := min(r.config.Workers, groups)
	if r.plan.InTurn {
		most = 1
	}
	size, release, err := r.reserve(ctx, r.bytesFor(r.plan.MostSearches), most)
	if err != nil {
		return counts, err
	}
	defer release()
	members := make([]member, size)
	err = r.driver.pool.Team(size).EachAlike(ctx, groups, func(m, group int) error {
		alone := size == 1 || groups-group <= size
		return r.solveGroup(ctx, &members[m], group, alone)
	})
	for i := range members {
		counts.Add(members[i].counts)
		members[i].workspace.release()
	}
	return counts, err
}

// reserve sets memory aside for at least one goroutine, and for up to most if
// that needs no waiting. It returns for how many.
func (r *batchRun) reserve(ctx context.Context, bytes int64, most int) (count int, release func(), err error) {
	memory := r.driver.memory
	if err := memory.Acquire(ctx, bytes); err != nil {
		return 0, nil, err
	}
	count = 1
	for count < most && int64(count+1)*bytes <= r.config.MaxMemory && memory.TryAcquire(bytes) {
		count++
	}
	return count, func() { memory.Release(int64(count) * bytes) }, nil
}

func (r *batchRun) solveGroup(ctx context.Context, m *member, group int, alone bool) error {
	r.planner.Group(&m.task, r.plan, group)
	r.avoidWalks(&m.task)
	if wanted := r.parallelismFor(&m.task, alone); m.workspace == nil || m.workspace.parallelism != wanted {
		m.workspace.release()
		m.workspace = r.workspace(wanted)
	}
	outcome, err := m.workspace.run(ctx, r.Search, &m.task)
	m.counts.Add(outcome.Counts)
	if err == nil {
		r.record(group, &m.task, outcome)
	}
	return err
}

// record stores the answers of a group.
func (r *batchRun) record(group int, task *algorithms.Task, outcome *coordinator.Outcome) {
	first := r.plan.FirstQuestion(group)
	for i, f := range r.readAll(task, outcome) {
		r.found[first+i] = f
	}
	if r.ready != nil {
		r.publish(first, first+outcome.Len())
	}
}

// publish marks some questions as answered, and writes the pairs that no longer
// wait for any before them.
func (r *batchRun) publish(first, end int) {
	r.writing.Lock()
	defer r.writing.Unlock()
	for question := first; question < end; question++ {
		r.answered[question] = true
	}
	for ; r.written < r.pairs; r.written++ {
		if question, _ := r.plan.Question(r.written); question >= 0 && !r.answered[question] {
			break
		}
		r.write(r.written)
	}
	r.ready(r.written)
}

// write gives a pair the answer of its question.
func (r *batchRun) write(pair int) {
	source, target, place := r.pairAt(pair)
	f := noPath
	switch question, reversed := r.plan.Question(pair); {
	case question == algorithms.SameEnd:
		f = sameEnd(source, r.config.Options.Paths)
	case question == algorithms.Disconnected:
	case reversed:
		f = r.found[question].reversed()
	default:
		f = r.found[question]
	}
	f.write(r.out, place, source, target)
}
