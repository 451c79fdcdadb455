package wire

import (
	"errors"
	"math"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/messages"
)

// These functions are the wire form: each names the fields that travel, in
// order. What cannot leave the process is left out: a heuristic and
// Order.Local.

// Task names a task's fields.
func Task(t *algorithms.Task, c *Coder) {
	List(c, &t.Searches, codeSearch)
	List(c, &t.Pairs, codePair)
	List(c, &t.Goals, codeGoal)
	Whole(c, &t.Targets)
	Whole(c, &t.Nearest)
	c.Bool(&t.Exhaust)
	c.Bool(&t.KeepLabels)
	Whole(c, &t.VertexLimit)
	codePolicy(&t.Policy, c)
}

func codePolicy(p *algorithms.Policy, c *Coder) {
	Whole(c, &p.Rule)
	Whole(c, &p.Stepper)
	c.Real(&p.Delta)
	Whole(c, &p.Rho)
	c.Real(&p.Limit)
	c.Bool(&p.Parents)
	c.Bool(&p.Paths)
	Whole(c, &p.Off)
	c.Real(&p.InitialBucketWidth)
	Whole(c, &p.Arcs)
	Whole(c, &p.Bound)
}

func codeSearch(s *algorithms.Search, c *Coder) {
	List(c, &s.Roots, codeSeed)
	c.Bool(&s.Backward)
	c.Real(&s.Lazy)
	Whole(c, &s.Potential)
	List(c, &s.Targets, codeSeed)
}

func codeSeed(s *algorithms.Seed, c *Coder) {
	Whole(c, &s.Vertex)
	c.Real(&s.Cost)
	c.Real(&s.Length)
}

func codeGoal(g *algorithms.Goal, c *Coder) {
	Whole(c, &g.Vertex)
	Whole(c, &g.Question)
	c.Real(&g.Cost)
}

func codePair(p *algorithms.Pair, c *Coder) {
	Whole(c, &p.A)
	Whole(c, &p.B)
}

// Outcome names an outcome's fields.
func Outcome(o *coordinator.Outcome, c *Coder) {
	List(c, &o.Answers, codeAnswer)
	List(c, &o.Pages, Page)
	codeCounts(&o.Counts, c)
	Whole(c, &o.Bytes)
}

func codeAnswer(a *coordinator.Answer, c *Coder) {
	c.Real(&a.Distance)
	c.near(&a.Meeting, 0)
	codeHops(c, &a.Hops[0])
	codeHops(c, &a.Hops[1])
}

func codeHops(c *Coder, hops *[]messages.Hop) {
	var last messages.Hop
	List(c, hops, func(h *messages.Hop, c *Coder) {
		c.near(&h.Vertex, last.Vertex)
		c.near(&h.Edge, last.Edge)
		last = *h
	})
}

func codeCounts(n *coordinator.Counts, c *Coder) {
	Whole(c, &n.Rounds)
	Whole(c, &n.Scanned)
	Whole(c, &n.Relaxed)
	Whole(c, &n.Messages)
	Whole(c, &n.Busiest)
}

// Order names an order's fields.
func Order(o *messages.Order, c *Coder) {
	List(c, &o.Steps, codeStep)
	List(c, &o.Closed, Uint32)
	List(c, &o.Walks, codeWalk)
}

func codeStep(s *messages.Step, c *Coder) {
	Whole(c, &s.Action)
	Whole(c, &s.Quota)
	Whole(c, &s.Rho)
	c.Real(&s.Theta)
	c.Real(&s.Stop)
	c.Real(&s.MuMax)
	c.Real(&s.Radius)
	c.Real(&s.Floor)
}

func codeWalk(w *messages.Walk, c *Coder) {
	Whole(c, &w.ID)
	Whole(c, &w.Search)
	Whole(c, &w.Vertex)
}

// Report names a report's fields. Of an error, only the text travels.
func Report(r *messages.Report, c *Coder) {
	List(c, &r.Searches, codeProgress)
	List(c, &r.Meetings, codeMeeting)
	List(c, &r.Trails, codeTrail)
	codeHops(c, &r.Hops)
	List(c, &r.Pages, Page)
	Whole(c, &r.Bytes)
	var text string
	if r.Err != nil {
		text = r.Err.Error()
	}
	if c.Text(&text); c.reading && text != "" {
		r.Err = errors.New(text)
	}
}

func codeProgress(p *messages.Progress, c *Coder) {
	c.Real(&p.Least)
	c.Real(&p.SentAt)
	c.Real(&p.Reached)
	c.Real(&p.RhoKey)
	Whole(c, &p.Queued)
	Whole(c, &p.Deferred)
	Whole(c, &p.Scanned)
	Whole(c, &p.Relaxed)
	Whole(c, &p.Sent)
	Whole(c, &p.Late)
	c.Bool(&p.Cut)
}

func codeMeeting(m *messages.Meeting, c *Coder) {
	Whole(c, &m.Question)
	Whole(c, &m.Vertex)
	c.Real(&m.Distance)
}

func codeTrail(t *messages.Trail, c *Coder) {
	Whole(c, &t.ID)
	Whole(c, &t.End)
	c.near(&t.Next, 0)
}

// Batch names a batch's fields.
func Batch(b *messages.Batch, c *Coder) {
	Whole(c, &b.Sender)
	Whole(c, &b.Receiver)
	var last uint32
	List(c, &b.Items, func(r *messages.Relaxation, c *Coder) {
		c.near(&r.Parent, last)
		c.near(&r.Vertex, r.Parent)
		c.Real(&r.Distance)
		last = r.Parent
	})
	List(c, &b.Runs, codeRun)
}

func codeRun(r *messages.Run, c *Coder) {
	Whole(c, &r.Search)
	Whole(c, &r.End)
}

// Page names a page's fields. Labels travel without Scanned, and a vertex that
// was not reached has no parent. Every page has all messages.PageSize labels on the
// wire, so that a short message cannot claim many pages.
func Page(p *messages.Page, c *Coder) {
	Whole(c, &p.Search)
	Whole(c, &p.First)
	Whole(c, &p.Count)
	if c.reading {
		p.Labels = new([messages.PageSize]messages.Label)
	}
	parents, edges := Optional(c, &p.Parents), Optional(c, &p.Edges)
	for i := range uint32(messages.PageSize) {
		d := p.Labels[i].Distance()
		if c.Real(&d); d < 0 {
			c.fail()
		} else if c.reading {
			p.Labels[i] = messages.Label(math.Float64bits(d))
		}
		if parents && !math.IsInf(d, 1) {
			c.near(&p.Parents[i], p.First/messages.PageSize*messages.PageSize+i)
		}
		if edges && !math.IsInf(d, 1) {
			Whole(c, &p.Edges[i])
		}
	}
}
