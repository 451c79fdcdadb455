package shard

// A path is found where a search gives a label to a goal, or to a vertex that the
// other search of a pair has reached. Most labels are nowhere near either, so the
// check goes by pages. When a search opens a page, it is linked to the pages that
// its partners have for the same vertices. Only a label in a page that has such
// peers, or goals, is looked at.
//
// While the two sides of a pair run at the same time, neither may read the other's
// pages. Both the linking and the checks then wait for the end of the round.

import (
	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/internal/engine/labels"
	"github.com/ppsp-pipe/ppsp/messages"
)

// meetings is what one shard knows of the answers to its task.
type meetings struct {
	goals []algorithms.Goal
	mu    []float64          // by question: the best distance found here, or closed
	found []messages.Meeting // in this round
	// endsAtMu says that the task has one question, and needs no key beyond its μ.
	endsAtMu bool
}

// closed is the μ of a question that is final. No distance is below it.
const closed = -1

func (m *meetings) start(task *algorithms.Task) {
	m.goals = task.Goals
	m.endsAtMu = task.Questions() == 1 && !task.Exhaust
	m.mu = resize(m.mu, task.Questions())
	for i := range m.mu {
		m.mu[i] = task.Limit
	}
}

func (m *meetings) beginRound(final []uint32) {
	m.found = m.found[:0]
	for _, question := range final {
		m.mu[question] = closed
	}
}

// capTheta lowers θ to a μ that the shard has found in this round, which the
// coordinator could not know of. That halves the work of a query to a neighbour.
func (m *meetings) capTheta(theta float64) float64 {
	if m.endsAtMu && len(m.found) > 0 {
		return min(theta, m.mu[0])
	}
	return theta
}

// note records a path through v, if it is the best so far for its question.
func (m *meetings) note(question, v uint32, distance float64) {
	if distance < m.mu[question] {
		m.mu[question] = distance
		m.found = append(m.found, messages.Meeting{Question: question, Vertex: v, Distance: distance})
	}
}

// noteGoals records a path to each goal at v. They are together in the list, from first on.
func (m *meetings) noteGoals(first, v uint32, label float64) {
	for _, goal := range m.goals[first:] {
		if goal.Vertex != v {
			return
		}
		m.note(goal.Question, v, label+goal.Cost)
	}
}

// partner is the search at the other end of a pair.
type partner struct {
	search *search
	pair   uint32
}

// markGoals makes the search watch the goals that its shard owns.
func (s *search) markGoals(goals []algorithms.Goal) {
	for i, goal := range goals {
		firstAtVertex := i == 0 || goals[i-1].Vertex != goal.Vertex
		if !firstAtVertex || !s.shard.owns(goal.Vertex) {
			continue
		}
		if s.labels.Page(goal.Vertex) == nil {
			s.openPage(goal.Vertex)
		}
		s.labels.MarkGoal(goal.Vertex, i)
	}
}

// checkMeetings is the paper's UpdateDistance, for labels that were just written.
func (s *search) checkMeetings(written []messages.Relaxation) {
	m, index := &s.shard.meetings, s.labels.Index()
	for _, r := range written {
		page, at := index.Page(r.Vertex), uint8(r.Vertex)
		if page.Goals != nil && page.Goals[at] != 0 {
			m.noteGoals(page.Goals[at]-1, r.Vertex, r.Distance)
		}
		for i := len(page.Peers) - 1; i >= 0; i-- {
			peer := page.Peers[i]
			if m.mu[peer.Pair] == closed {
				page.DropPeer(i) // Its search may have retired, and its page been reused.
				continue
			}
			m.note(peer.Pair, r.Vertex, r.Distance+peer.Page.Labels[at].Distance())
		}
	}
}

func (s *search) openPage(v uint32) {
	s.labels.Open(v)
	if !s.shard.concurrentSides {
		s.linkNextPage()
	}
}

// linkNextPage gives its peers to the oldest page that has not been linked. It
// also forgets the partners whose pairs are final.
func (s *search) linkNextPage() *labels.Page {
	page := s.labels.Opened()[s.linkedPages]
	s.linkedPages++
	open := s.partners[:0]
	for _, other := range s.partners {
		if s.shard.meetings.mu[other.pair] == closed {
			continue
		}
		open = append(open, other)
		// If their page has yet to be linked, it will find this one when it is.
		if theirs := other.search.labels.Page(page.First); theirs != nil && theirs.Linked {
			labels.Link(page, theirs, other.pair)
		}
	}
	s.partners = open
	page.Linked = true
	return page
}

// checkPostponed does the linking and the checks that waited while the other side
// was running. Two searches have pages in common only where they touch, so there
// are few to compare.
func (s *search) checkPostponed() {
	for s.linkedPages < len(s.labels.Opened()) {
		page := s.linkNextPage()
		for _, peer := range page.Peers {
			for i := range s.labels.PageLen() {
				v := page.First + i
				distance := page.Labels[uint8(v)].Distance() + peer.Page.Labels[uint8(v)].Distance()
				s.shard.meetings.note(peer.Pair, v, distance)
			}
		}
	}
	s.checkMeetings(s.postponed)
	s.postponed = s.postponed[:0]
}
