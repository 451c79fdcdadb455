package wire

import (
	"cmp"
	"errors"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/messages"
)

// EncodeTask returns the message for t.
func EncodeTask(t *algorithms.Task) *Task {
	return &Task{
		Searches: convert(t.Searches, func(s algorithms.Search) *Task_Search {
			return &Task_Search{Ends: new(Ends).Add(s.Roots, s.Targets), Backward: s.Backward, Lazy: s.Lazy, Potential: uint32(s.Potential)}
		}),
		Pairs: convert(t.Pairs, func(p algorithms.Pair) *Task_Pair { return &Task_Pair{A: p.A, B: p.B} }),
		Goals: convert(t.Goals, func(g algorithms.Goal) *Task_Goal {
			return &Task_Goal{Vertex: g.Vertex, Question: g.Question, Cost: g.Cost}
		}),
		Targets: int64(t.Targets), Nearest: int64(t.Nearest), Exhaust: t.Exhaust, KeepLabels: t.KeepLabels, VertexLimit: t.VertexLimit,
		Rule: uint32(t.Rule), Stepper: uint32(t.Stepper), Delta: t.Delta, Rho: int64(t.Rho), Limit: t.Limit,
		Parents: t.Parents, Paths: t.Paths, Off: uint32(t.Off),
		InitialBucketWidth: t.InitialBucketWidth, Arcs: int64(t.Arcs), Bound: uint32(t.Bound),
	}
}

// Decode is the inverse of EncodeTask.
func (m *Task) Decode() (*algorithms.Task, error) {
	if m == nil {
		return nil, ErrMalformed
	}
	searches, err := convertAll(m.Searches, (*Task_Search).decode)
	return &algorithms.Task{
		Searches: searches,
		Pairs:    convert(m.Pairs, func(p *Task_Pair) algorithms.Pair { return algorithms.Pair{A: p.A, B: p.B} }),
		Goals: convert(m.Goals, func(g *Task_Goal) algorithms.Goal {
			return algorithms.Goal{Vertex: g.Vertex, Question: g.Question, Cost: g.Cost}
		}),
		Targets: int(m.Targets), Nearest: int(m.Nearest), Exhaust: m.Exhaust, KeepLabels: m.KeepLabels, VertexLimit: m.VertexLimit,
		Policy: algorithms.Policy{
			Rule: algorithms.Rule(m.Rule), Stepper: algorithms.Stepper(m.Stepper), Delta: m.Delta, Rho: int(m.Rho), Limit: m.Limit,
			Parents: m.Parents, Paths: m.Paths, Off: algorithms.Features(m.Off),
			InitialBucketWidth: m.InitialBucketWidth, Arcs: int(m.Arcs), Bound: algorithms.Bound(m.Bound),
		},
	}, err
}

func (m *Task_Search) decode() (algorithms.Search, error) {
	ends, err := m.Ends.Decode()
	if err != nil || ends.Len() != 2 {
		return algorithms.Search{}, ErrMalformed
	}
	return algorithms.Search{
		Roots: ends.At(0), Targets: ends.At(1), Backward: m.Backward, Lazy: m.Lazy, Potential: algorithms.PotentialKind(m.Potential),
	}, nil
}

// EncodeOrder returns the message for o.
func EncodeOrder(o *messages.Order) *Order {
	return &Order{
		Steps: convert(o.Steps, func(s messages.Step) *Order_Step {
			return &Order_Step{
				Action: uint32(s.Action), Quota: int64(s.Quota), Rho: int64(s.Rho),
				Theta: s.Theta, Stop: s.Stop, MuMax: s.MuMax, Radius: s.Radius, Floor: s.Floor,
			}
		}),
		Closed: o.Closed,
		Walks:  convert(o.Walks, func(w messages.Walk) *Order_Walk { return &Order_Walk{Id: w.ID, Search: w.Search, Vertex: w.Vertex} }),
	}
}

// Decode is the inverse of EncodeOrder.
func (m *Order) Decode() *messages.Order {
	return &messages.Order{
		Steps: convert(m.GetSteps(), func(s *Order_Step) messages.Step {
			return messages.Step{
				Action: messages.Action(s.Action), Quota: int(s.Quota), Rho: int(s.Rho),
				Theta: s.Theta, Stop: s.Stop, MuMax: s.MuMax, Radius: s.Radius, Floor: s.Floor,
			}
		}),
		Closed: m.GetClosed(),
		Walks:  convert(m.GetWalks(), func(w *Order_Walk) messages.Walk { return messages.Walk{ID: w.Id, Search: w.Search, Vertex: w.Vertex} }),
	}
}

// EncodeReport returns the message for r.
func EncodeReport(r *messages.Report) *Report {
	var w hopWriter
	w.add(r.Hops...)
	m := &Report{
		Searches: convert(r.Searches, func(p messages.Progress) *Report_Progress {
			return &Report_Progress{
				Least: p.Least, SentAt: p.SentAt, Reached: p.Reached, RhoKey: p.RhoKey, Queued: int64(p.Queued), Deferred: int64(p.Deferred),
				Scanned: int64(p.Scanned), Relaxed: int64(p.Relaxed), Sent: int64(p.Sent), Late: int64(p.Late), Cut: p.Cut,
			}
		}),
		Meetings: convert(r.Meetings, func(m messages.Meeting) *Report_Meeting {
			return &Report_Meeting{Question: m.Question, Vertex: m.Vertex, Distance: m.Distance}
		}),
		Trails: convert(r.Trails, func(t messages.Trail) *Report_Trail { return &Report_Trail{Id: t.ID, End: t.End, Next: t.Next} }),
		Hops:   &w.hops, Pages: convert(r.Pages, encodePage), Bytes: int64(r.Bytes),
	}
	if r.Err != nil {
		m.Error = r.Err.Error()
	}
	return m
}

// Decode is the inverse of EncodeReport.
func (m *Report) Decode() (*messages.Report, error) {
	hops, hopsErr := m.GetHops().decode()
	pages, pagesErr := convertAll(m.GetPages(), (*Page).decode)
	r := &messages.Report{
		Searches: convert(m.GetSearches(), func(p *Report_Progress) messages.Progress {
			return messages.Progress{
				Least: p.Least, SentAt: p.SentAt, Reached: p.Reached, RhoKey: p.RhoKey, Queued: int(p.Queued), Deferred: int(p.Deferred),
				Scanned: int(p.Scanned), Relaxed: int(p.Relaxed), Sent: int(p.Sent), Late: int(p.Late), Cut: p.Cut,
			}
		}),
		Meetings: convert(m.GetMeetings(), func(m *Report_Meeting) messages.Meeting {
			return messages.Meeting{Question: m.Question, Vertex: m.Vertex, Distance: m.Distance}
		}),
		Trails: convert(m.GetTrails(), func(t *Report_Trail) messages.Trail { return messages.Trail{ID: t.Id, End: t.End, Next: t.Next} }),
		Hops:   hops, Pages: pages, Bytes: int(m.GetBytes()),
	}
	if m.GetError() != "" {
		r.Err = errors.New(m.Error)
	}
	return r, cmp.Or(hopsErr, pagesErr)
}
