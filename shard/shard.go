// Package shard is one owner of some of a graph's vertices: it holds their labels
// and scans them. It is for those who write a driver of their own; see package
// pipeline to answer queries.
//
// A Shard is a state machine, with no goroutine, clock or socket. One goroutine at
// a time may touch it, or one for each Side. It writes only its own labels, and
// reads those of other shards only in a dense step.
package shard

// Four types own the state, from the longest lived to the shortest.
//
//	Shard         the task, and the meetings found for it
//	searchRunner  what one goroutine needs: pools of memory, an outbox, a pass
//	search        the labels and the queue of one search
//	pass          the buffers that carry one chunk of a queue through the scan loop
//
// The scan loop is in scan.go.

import (
	"math"
	"slices"

	"go.uber.org/atomic"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/messages"
)

var inf = math.Inf(1)

// cacheLine keeps apart the fields that different cores write.
type cacheLine [64]byte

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
	config  Config
	runners []*searchRunner

	// The task.
	graph    *layout.Graph
	task     *algorithms.Task
	active   []*searchRunner // the runners that the task uses
	searches []*search       // by number; nil once retired
	started  bool            // the roots have their labels

	// These seldom change between rounds, so both sides keep them in cache.
	local           *messages.LocalMemory // nil unless the shards share a process
	concurrentSides bool                  // the round was begun by Begin
	_               cacheLine

	// The round. While the sides run at the same time, they write only to shared.
	shared   sharedRound
	meetings meetings
	inbox    []*messages.Batch
	report   messages.Report
	sent     []*messages.Batch
	_        cacheLine
}

// sharedRound is all the memory that the two sides of a pair both write while they
// run at the same time. The side that finishes its quota first ends the round for
// the other too, so that its own core does not sit idle.
type sharedRound struct{ ended atomic.Bool }

// New returns an idle shard.
func New(config Config) *Shard {
	s := &Shard{config: config}
	s.runners = append(s.runners, newSearchRunner(s))
	if config.TwoSided {
		s.runners = append(s.runners, newSearchRunner(s))
	}
	return s
}

// Start begins a task on a version of the partition's graph. The task must not
// change until the shard is cleared.
func (s *Shard) Start(g *graph.Graph, task *algorithms.Task) {
	if s.task != nil {
		s.Clear()
	}
	s.graph = layout.Of(g)
	s.task = task
	s.started = false
	s.concurrentSides = false
	s.meetings.start(task)
	s.report.Searches = resize(s.report.Searches, len(task.Searches))
	s.active = s.runners[:1]
	if task.LonePair() {
		s.active = s.runners
	}
	for number := range task.Searches {
		runner := s.active[number%len(s.active)]
		s.searches = append(s.searches, runner.startSearch(g, number))
	}
	for i, pair := range task.Pairs {
		a, b := s.searches[pair.A], s.searches[pair.B]
		a.partners = append(a.partners, partner{b, uint32(i)})
		b.partners = append(b.partners, partner{a, uint32(i)})
	}
	if len(task.Goals) > 0 {
		s.searches[0].markGoals(task.Goals)
	}
}

// Clear ends the task, in time proportional to what it touched.
func (s *Shard) Clear() {
	for number := range s.searches {
		s.retire(number)
	}
	s.searches = s.searches[:0]
	s.graph = nil
	s.task = nil
	s.local = nil
	s.meetings.goals = nil
	clear(s.report.Pages)
	budget := s.config.RetainBytes
	for _, runner := range s.runners {
		budget = runner.trim(budget)
	}
}

// Round applies the batches that were sent to this shard in the last round, in
// any order, and carries out the coordinator's order. The report stays valid
// until the next round, as does the list of batches, and the batches until the
// round after that.
func (s *Shard) Round(order *messages.Order, inbox []*messages.Batch) (*messages.Report, []*messages.Batch) {
	s.begin(order, inbox, false)
	for _, runner := range s.active {
		runner.run()
	}
	return s.End()
}

// Begin starts a Round that is run in parts: Side(0) and Side(1) must follow,
// which two goroutines may call at the same time, and then End.
func (s *Shard) Begin(order *messages.Order, inbox []*messages.Batch) {
	s.shared.ended.Store(false)
	s.begin(order, inbox, true)
}

// Side runs the forward search of a lone pair for 0, and the backward one for 1.
// With any other task, or without Config.TwoSided, side 0 has all the work.
func (s *Shard) Side(side int) {
	if side < len(s.active) {
		s.active[side].run()
	}
}

func (s *Shard) begin(order *messages.Order, inbox []*messages.Batch, concurrentSides bool) {
	// Even writing the same values would take the cache line from the other side's core.
	if s.local != order.Local || s.concurrentSides != concurrentSides {
		s.local = order.Local
		s.concurrentSides = concurrentSides
	}
	s.inbox = inbox
	s.report.Trails = s.report.Trails[:0]
	s.report.Hops = s.report.Hops[:0]
	s.report.Pages = s.report.Pages[:0]
	s.meetings.beginRound(order.Closed)
	for number, step := range order.Steps {
		if step.Action == messages.Retire {
			s.retire(number)
			continue
		}
		s.searches[number].step = step
		s.searches[number].progress = noProgress
	}
	if !s.started {
		s.started = true
		s.initRoots()
	}
	for _, walk := range order.Walks {
		if s.abandoned() {
			break
		}
		s.walk(walk)
	}
}

var noProgress = messages.Progress{Least: inf, SentAt: inf}

// initRoots is the paper's Init: it gives each root its starting cost as a label.
func (s *Shard) initRoots() {
	for _, search := range s.searches {
		if search == nil {
			continue
		}
		p := &search.runner.pass
		for _, root := range search.Roots {
			if s.owns(root.Vertex) {
				search.offer(p, root.Vertex, messages.None, root.Cost)
			}
		}
		search.flush(p)
	}
}

// End finishes what Begin started, and returns what Round does.
func (s *Shard) End() (*messages.Report, []*messages.Batch) {
	report := &s.report
	for number, search := range s.searches {
		if search == nil {
			report.Searches[number] = noProgress
			continue
		}
		report.Searches[number] = search.progress
		if search.step.Action == messages.Export {
			report.Pages = search.exportLabels(report.Pages)
		} else if s.concurrentSides {
			search.checkPostponed()
		}
	}
	report.Meetings = s.meetings.found
	report.Bytes = 0
	report.Err = nil
	s.sent = s.sent[:0]
	for _, runner := range s.active {
		report.Bytes += runner.bytes(len(s.searches))
		if runner.err != nil {
			report.Err = runner.err
		}
		s.sent = append(s.sent, runner.outbox.sent()...)
	}
	return report, s.sent
}

// abandoned reports whether the driver has given up the task.
func (s *Shard) abandoned() bool {
	if s.local == nil {
		return false
	}
	select {
	case <-s.local.Done:
		return true
	default:
		return false
	}
}

func (s *Shard) retire(number int) {
	if search := s.searches[number]; search != nil {
		search.runner.freeSearch(search)
		s.searches[number] = nil
	}
}

func (s *Shard) owns(v uint32) bool { return s.config.Partition.owner(v) == s.config.Number }

func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
