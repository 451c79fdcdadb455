package protocol

import (
	"errors"
	"math"
)

// The Code methods are the wire form: each names the fields that travel, in
// order. What cannot leave the process is left out: Policy.Custom and
// Order.Board.

// Code names a task's fields.
func (t *Task) Code(c *Coder) {
	List(c, &t.Searches, (*Search).code)
	List(c, &t.Pairs, (*Pair).code)
	List(c, &t.Goals, Uint32)
	Whole(c, &t.Nearest)
	c.Bool(&t.Exhaust)
	c.Bool(&t.Keep)
	Whole(c, &t.Span)
	t.code(c)
}

func (p *Policy) code(c *Coder) {
	Whole(c, &p.Rule)
	Whole(c, &p.Stepper)
	c.Real(&p.Delta)
	Whole(c, &p.Rho)
	c.Real(&p.Limit)
	c.Bool(&p.Paths)
	Whole(c, &p.Off)
	c.Real(&p.Grain)
	Whole(c, &p.Arcs)
	Whole(c, &p.Bound)
}

func (s *Search) code(c *Coder) {
	List(c, &s.Roots, Uint32)
	c.Bool(&s.Backward)
	c.Real(&s.Lazy)
	Whole(c, &s.Guide)
	List(c, &s.Aims, Uint32)
}

func (p *Pair) code(c *Coder) {
	Whole(c, &p.A)
	Whole(c, &p.B)
}

// Code names an outcome's fields.
func (o *Outcome) Code(c *Coder) {
	List(c, &o.Answers, (*Answer).code)
	List(c, &o.Pages, (*Page).Code)
	o.Counts.code(c)
	Whole(c, &o.Bytes)
}

func (a *Answer) code(c *Coder) {
	c.Real(&a.Distance)
	c.near(&a.Meeting, 0)
	codeHops(c, &a.Hops[0])
	codeHops(c, &a.Hops[1])
}

func codeHops(c *Coder, hops *[]Hop) {
	var last Hop
	List(c, hops, func(h *Hop, c *Coder) {
		c.near(&h.Vertex, last.Vertex)
		c.near(&h.Edge, last.Edge)
		last = *h
	})
}

func (n *Counts) code(c *Coder) {
	Whole(c, &n.Rounds)
	Whole(c, &n.Scanned)
	Whole(c, &n.Relaxed)
	Whole(c, &n.Messages)
	Whole(c, &n.Busiest)
}

// Code names an order's fields.
func (o *Order) Code(c *Coder) {
	List(c, &o.Steps, (*Step).code)
	List(c, &o.Closed, Uint32)
	List(c, &o.Walks, (*Walk).code)
}

func (s *Step) code(c *Coder) {
	Whole(c, &s.Action)
	Whole(c, &s.Quota)
	Whole(c, &s.Rho)
	c.Real(&s.Theta)
	c.Real(&s.Stop)
	c.Real(&s.Bound)
	c.Real(&s.Radius)
	c.Real(&s.Floor)
	c.Real(&s.Level)
	c.Real(&s.Opposite)
}

func (w *Walk) code(c *Coder) {
	Whole(c, &w.ID)
	Whole(c, &w.Search)
	Whole(c, &w.Vertex)
}

// Code names a report's fields. Of an error, only the text travels.
func (r *Report) Code(c *Coder) {
	List(c, &r.Searches, (*Progress).code)
	List(c, &r.Meetings, (*Meeting).code)
	List(c, &r.Trails, (*Trail).code)
	codeHops(c, &r.Hops)
	List(c, &r.Pages, (*Page).Code)
	Whole(c, &r.Bytes)
	var text string
	if r.Err != nil {
		text = r.Err.Error()
	}
	if c.Text(&text); c.reading && text != "" {
		r.Err = errors.New(text)
	}
}

func (p *Progress) code(c *Coder) {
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

func (m *Meeting) code(c *Coder) {
	Whole(c, &m.Pair)
	Whole(c, &m.Vertex)
	c.Real(&m.Distance)
}

func (t *Trail) code(c *Coder) {
	Whole(c, &t.ID)
	Whole(c, &t.End)
	c.near(&t.Next, 0)
}

// Code names a batch's fields.
func (b *Batch) Code(c *Coder) {
	Whole(c, &b.From)
	Whole(c, &b.To)
	var last uint32
	List(c, &b.Items, func(r *Relaxation, c *Coder) {
		c.near(&r.Parent, last)
		c.near(&r.Vertex, r.Parent)
		c.Real(&r.Distance)
		last = r.Parent
	})
	List(c, &b.Runs, (*Run).code)
}

func (r *Run) code(c *Coder) {
	Whole(c, &r.Search)
	Whole(c, &r.End)
}

// Code names a page's fields. Labels travel without Scanned, and a vertex that
// was not reached has no parent. Every page has all PageSize labels on the
// wire, so that a short message cannot claim many pages.
func (p *Page) Code(c *Coder) {
	Whole(c, &p.Search)
	Whole(c, &p.First)
	Whole(c, &p.Count)
	if c.reading {
		p.Labels = new([PageSize]Label)
	}
	parents, edges := Optional(c, &p.Parents), Optional(c, &p.Edges)
	for i := range uint32(PageSize) {
		d := Distance(p.Labels[i])
		if c.Real(&d); d < 0 {
			c.fail()
		} else if c.reading {
			p.Labels[i] = math.Float64bits(d)
		}
		if parents && !math.IsInf(d, 1) {
			c.near(&p.Parents[i], p.First/PageSize*PageSize+i)
		}
		if edges && !math.IsInf(d, 1) {
			Whole(c, &p.Edges[i])
		}
	}
}
