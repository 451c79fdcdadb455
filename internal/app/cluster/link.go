package cluster

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/internal/app/cluster/wire"
	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
	"github.com/ppsp-pipe/ppsp/messages"
)

// link is the client's side of one task's rounds.
type link struct {
	*Client
	task    *algorithms.Task
	id      uint64
	team    []string
	replies <-chan *nats.Msg
	inbox   *nats.Subscription

	round   uint32
	senders [][]uint32 // by receiver, in the last round
}

// Start implements driver.Remote.
func (c *Client) Start(ctx context.Context, task *algorithms.Task) (driver.Link, error) {
	if task.Bound == algorithms.CustomBound {
		return nil, errCustomBound
	}
	l := &link{Client: c, task: task, id: rand.Uint64(), senders: make([][]uint32, c.part.Count)}
	var err error
	l.team, err = c.team(ctx)
	if err != nil {
		return nil, err
	}
	l.replies, l.inbox, err = c.listen(c.conn.NewInbox())
	if err != nil {
		return nil, err
	}
	return l, nil
}

func (l *link) Config() coordinator.Config { return coordinator.Config{Shards: len(l.team)} }

// roundReply is a wire.RoundReply that has been checked.
type roundReply struct {
	report    *messages.Report
	receivers []uint32
	morePages bool
}

func (l *link) Round(ctx context.Context, order *messages.Order) ([]*messages.Report, error) {
	replies, err := l.exchange(ctx, wire.EncodeOrder(order))
	if err != nil {
		return nil, err
	}
	reports := make([]*messages.Report, len(replies))
	for from, r := range replies {
		reports[from] = r.report
		for _, to := range r.receivers {
			l.senders[to] = append(l.senders[to], uint32(from))
		}
	}
	// Exported pages come only as they are asked for, since NATS drops a reader that falls behind.
	for slices.ContainsFunc(replies, func(r *roundReply) bool { return r.morePages }) {
		replies, err = l.exchange(ctx, nil)
		if err != nil {
			return nil, err
		}
		for from, r := range replies {
			reports[from].Pages = append(reports[from].Pages, r.report.Pages...)
		}
	}
	return reports, nil
}

// exchange sends every shard a request, and returns their replies.
func (l *link) exchange(ctx context.Context, order *wire.Order) ([]*roundReply, error) {
	l.round++
	if err := l.request(order); err != nil {
		return nil, l.lost(err.Error())
	}
	replies := make([]*roundReply, len(l.team))
	pieces := assembler{}
	silence := time.NewTimer(l.Timeout)
	defer silence.Stop()
	for slices.Contains(replies, nil) {
		select {
		case m := <-l.replies:
			if err := l.receive(m, pieces, replies, order != nil); err != nil {
				return nil, err
			}
			silence.Reset(l.Timeout) // On a slow link, many pages take longer than the timeout.
		case <-silence.C:
			return nil, l.lost(fmt.Sprintf("part %d of %d did not report within %v", slices.Index(replies, nil)+1, len(l.team), l.Timeout))
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	return replies, nil
}

func (l *link) request(order *wire.Order) error {
	request := &wire.RoundRequest{Order: order}
	if l.round == 1 {
		request.Start = &wire.Start{GraphKey: graphKey(l.part), Workers: l.team, TimeoutNanoseconds: int64(l.Timeout), Task: wire.EncodeTask(l.task)}
	}
	h := header{kind: kindRequest, task: l.id, round: l.round}
	for to, id := range l.team {
		request.Senders = l.senders[to]
		l.senders[to] = nil
		if err := l.send(workerSubject(id), l.inbox.Subject, h, wire.Marshal(request)); err != nil {
			return err
		}
	}
	return nil
}

// receive takes one frame. What is damaged, late or repeated counts as nothing.
func (l *link) receive(m *nats.Msg, pieces assembler, replies []*roundReply, searched bool) error {
	const noSubscriber = "503"
	if len(m.Data) == 0 && m.Header.Get("Status") == noSubscriber {
		return l.lost("a worker has left")
	}
	f, err := parseFrame(m.Data)
	wanted := err == nil && f.task == l.id && f.round == l.round && int(f.from) < len(replies)
	if !wanted {
		return nil
	}
	body, complete := pieces.add(f)
	switch {
	case !complete:
	case f.kind == kindRefusal:
		return fmt.Errorf("the worker with part %d of %d failed: %q", f.from+1, len(l.team), body)
	case f.kind == kindReply && replies[f.from] == nil:
		replies[f.from], err = l.decodeReply(body, searched)
		if err != nil {
			return l.lost(fmt.Sprintf("part %d of %d sent a %v", f.from+1, len(l.team), err))
		}
	}
	return nil
}

func (l *link) decodeReply(body []byte, searched bool) (*roundReply, error) {
	var m wire.RoundReply
	if err := wire.Unmarshal(body, &m); err != nil {
		return nil, err
	}
	report, err := m.Report.Decode()
	if err != nil {
		return nil, err
	}
	return &roundReply{report, m.Receivers, m.MorePages}, cmp.Or(
		checkReport(report, l.task, l.graph),
		valid(every(m.Receivers, below(len(l.team))), "a shard"),
		valid(!searched || len(report.Searches) == len(l.task.Searches), "the number of searches"))
}

func (l *link) lost(how string) error {
	l.forgetTeam()
	err := fmt.Errorf("%w in round %d: %s", driver.ErrLost, l.round, how)
	l.logf("%v", err)
	return err
}

func (l *link) Close() {
	for _, id := range l.team {
		_ = l.send(workerSubject(id), "", header{kind: kindEnd, task: l.id}, nil) // If not, the task's lease ends it.
	}
	_ = l.inbox.Unsubscribe() // It fails only on a closed connection.
}
