// Package shard is one owner of a slice of the vertices: their labels, the
// buckets of those that wait to be scanned, and the relaxation loop. It is for
// those who write a driver of their own; see package pipeline to answer queries.
//
// A Shard is a plain state machine, with no goroutine, clock or socket. One
// goroutine at a time may touch it, or one for each Side. It never reads another
// shard's labels.
package shard

import (
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/messages"
)

var inf = math.Inf(1)

// Config describes a Shard.
type Config struct {
	Partition *Partition
	// Number says which of the partition's shards this is, from 0.
	Number int
	// RetainBytes is the most bytes of labels to keep for reuse between tasks.
	RetainBytes int
	// TwoSided lets the two searches of a lone pair run at the same time; see
	// Begin. The shard may then send each receiver two batches a round.
	TwoSided bool
}

// Shard runs its part of one task at a time.
type Shard struct {
	partition *Partition
	number    int
	retain    int
	lanes     []*lane

	graph    *layout.Graph
	task     *algorithms.Task
	loops    arcLoops
	searches []*search // by number; nil once retired
	active   []*lane   // the lanes that the task uses
	// mu is each pair's best distance seen here, or closed.
	mu      []float64
	started bool

	board *messages.Board
	apart bool // the lanes may be running at the same time
	_     [64]byte

	inbox  []*messages.Batch
	report messages.Report
	sent   []*messages.Batch
	_      [64]byte // Keeps the next shard's fields off this one's cache lines.
}

// closed is the mu of a pair that is final. No meeting beats it.
const closed = -1

// New returns an idle shard.
func New(config Config) *Shard {
	p := config.Partition
	s := &Shard{partition: p, number: config.Number, retain: config.RetainBytes}
	for len(s.lanes) == 0 || config.TwoSided && len(s.lanes) < 2 {
		s.lanes = append(s.lanes, &lane{Shard: s, post: newPost(config.Number, p.shards)})
	}
	return s
}

// Start begins a task on a version of the partition's graph. The task must not
// change until the shard is cleared.
func (s *Shard) Start(g *graph.Graph, t *algorithms.Task) {
	if s.task != nil {
		s.Clear()
	}
	s.graph, s.task, s.started, s.apart = layout.Of(g), t, false, false
	s.loops = loopsByForm[s.graph.Out.Weights.Form()]
	if s.active = s.lanes[:1]; t.LonePair() {
		s.active = s.lanes
	}
	s.mu = slices.Grow(s.mu[:0], t.Questions())[:t.Questions()]
	for i := range s.mu {
		s.mu[i] = t.Limit
	}
	s.report.Searches = slices.Grow(s.report.Searches[:0], len(t.Searches))[:len(t.Searches)]
	for i := range t.Searches {
		l := s.active[min(i, len(s.active)-1)]
		q := l.store.newSearch(s.partition)
		if pages := s.graph.Vertices>>q.pageBits + 1; pages > len(q.pages) { // A version may have added vertices.
			q.pages = make([]*page, pages)
		}
		q.start(l, uint32(i))
		if q.Potential != algorithms.NoPotential {
			q.potential.Start(g, t, i)
		}
		s.searches, l.err = append(s.searches, q), nil
	}
	for i, pair := range t.Pairs {
		a, b := s.searches[pair.A], s.searches[pair.B]
		a.partners = append(a.partners, partner{b, uint32(i)})
		b.partners = append(b.partners, partner{a, uint32(i)})
	}
	for i, goal := range t.Goals {
		first := i == 0 || t.Goals[i-1].Vertex != goal.Vertex
		if first && s.owns(goal.Vertex) {
			s.lanes[0].markGoal(s.searches[0], goal.Vertex, uint32(i))
		}
	}
}

// Clear ends the task, in time proportional to what it touched.
func (s *Shard) Clear() {
	for i := range s.searches {
		s.retire(i)
	}
	s.searches, s.graph, s.task, s.board = s.searches[:0], nil, nil, nil
	clear(s.report.Pages)
	spare := s.retain
	for _, l := range s.lanes {
		spare = l.store.trim(spare)
	}
}

// Round applies the batches that were sent to this shard in the last round, in
// any order, and carries out the coordinator's order. The report stays valid
// until the next round, as does the list of batches, and the batches until the
// round after that.
func (s *Shard) Round(order *messages.Order, inbox []*messages.Batch) (*messages.Report, []*messages.Batch) {
	s.begin(order, inbox, false)
	for _, l := range s.active {
		l.run()
	}
	return s.End()
}

// Begin starts a Round that is run in parts: Side(0) and Side(1) must follow,
// which two goroutines may call at the same time, and then End.
func (s *Shard) Begin(order *messages.Order, inbox []*messages.Batch) {
	s.begin(order, inbox, true)
}

// Side runs the forward search of a lone pair for 0, and the backward one for 1.
// With any other task, or without Config.TwoSided, side 0 has all the work.
func (s *Shard) Side(side int) {
	if side < len(s.active) {
		s.active[side].run()
	}
}

func (s *Shard) begin(o *messages.Order, inbox []*messages.Batch, apart bool) {
	r := &s.report
	r.Meetings, r.Trails, r.Hops, r.Pages = r.Meetings[:0], r.Trails[:0], r.Hops[:0], r.Pages[:0]
	if s.inbox = inbox; s.board != o.Board || s.apart != apart { // A store would evict what the other side reads.
		s.board, s.apart = o.Board, apart
	}
	for _, pair := range o.Closed {
		s.mu[pair] = closed
	}
	for i, q := range s.searches {
		if o.Steps[i].Action == messages.Retire {
			s.retire(i)
		} else {
			q.step, q.progress = o.Steps[i], idle
		}
	}
	if !s.started {
		s.started = true
		for _, q := range s.searches {
			if q != nil {
				q.lane.plant(q)
			}
		}
	}
	for i := 0; i < len(o.Walks) && !s.abandoned(); i++ {
		s.walk(o.Walks[i])
	}
}

// abandoned reports whether the driver has given up the task.
func (s *Shard) abandoned() bool {
	if s.board == nil {
		return false
	}
	select {
	case <-s.board.Done:
		return true
	default:
		return false
	}
}

var idle = messages.Progress{Least: inf, SentAt: inf}

// End finishes what Begin started, and returns what Round does.
func (s *Shard) End() (*messages.Report, []*messages.Batch) {
	r := &s.report
	for i, q := range s.searches {
		if r.Searches[i] = idle; q == nil {
			continue
		}
		if r.Searches[i] = q.progress; q.step.Action == messages.Harvest {
			q.lane.harvest(q)
		} else if s.apart {
			s.catchUp(q)
		}
	}
	r.Bytes, r.Err, s.sent = 0, nil, s.sent[:0]
	for _, l := range s.active {
		if r.Bytes, s.sent = r.Bytes+l.store.held(len(s.searches)), append(s.sent, l.post.sent()...); l.err != nil {
			r.Err = l.err
		}
	}
	return r, s.sent
}

func (s *Shard) retire(i int) {
	if q := s.searches[i]; q != nil {
		q.lane.freeSearch(q)
		s.searches[i] = nil
	}
}

func (s *Shard) owns(v uint32) bool { return s.partition.owner(v) == s.number }
