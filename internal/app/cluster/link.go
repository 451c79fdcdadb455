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
	if l.team, err = c.team(ctx); err == nil {
		l.replies, l.inbox, err = c.listen()
	}
	if err != nil {
		return nil, err
	}
	return l, nil
}

func (l *link) Config() coordinator.Config { return coordinator.Config{Shards: len(l.team)} }

func (l *link) Round(ctx context.Context, order *messages.Order) ([]*messages.Report, error) {
	receipts, err := l.exchange(ctx, order)
	if err != nil {
		return nil, err
	}
	reports := make([]*messages.Report, len(receipts))
	for from, r := range receipts {
		reports[from] = &r.report
		for _, to := range r.receivers {
			l.senders[to] = append(l.senders[to], uint32(from))
		}
	}
	// A harvest comes as it is asked for, since NATS drops a reader that falls behind.
	for slices.ContainsFunc(receipts, func(r *receipt) bool { return r.morePages }) {
		if receipts, err = l.exchange(ctx, nil); err != nil {
			return nil, err
		}
		for from, r := range receipts {
			reports[from].Pages = append(reports[from].Pages, r.report.Pages...)
		}
	}
	return reports, nil
}

// exchange sends every shard its orders, and returns their receipts.
func (l *link) exchange(ctx context.Context, order *messages.Order) ([]*receipt, error) {
	l.round++
	o := orders{order: order}
	if l.round == 1 {
		o.start = &start{graphKey(l.part), l.team, l.Timeout, *l.task}
	}
	for to, id := range l.team {
		o.senders, l.senders[to] = l.senders[to], nil
		if err := l.send(workerSubject(id), l.inbox.Subject, label{kind: kindOrder, task: l.id, round: l.round}, wire.Encode(o.code)); err != nil {
			return nil, l.lost(err.Error())
		}
	}
	receipts, pieces := make([]*receipt, len(l.team)), assembler{}
	silence := time.NewTimer(l.Timeout)
	defer silence.Stop()
	for slices.Contains(receipts, nil) {
		select {
		case m := <-l.replies:
			if err := l.receive(m, pieces, receipts, order != nil); err != nil {
				return nil, err
			}
		case <-silence.C:
			return nil, l.lost(fmt.Sprintf("part %d of %d did not report within %v", slices.Index(receipts, nil)+1, len(l.team), l.Timeout))
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	return receipts, nil
}

// receive takes one frame. What is damaged, late or repeated counts as nothing.
func (l *link) receive(m *nats.Msg, pieces assembler, receipts []*receipt, searched bool) error {
	if len(m.Data) == 0 && m.Header.Get("Status") == "503" { // The server found no subscriber.
		return l.lost("a worker has left")
	}
	f, err := parseFrame(m.Data)
	if wanted := err == nil && f.task == l.id && f.round == l.round && int(f.from) < len(receipts); !wanted {
		return nil
	}
	body, complete := pieces.add(f)
	switch {
	case !complete:
	case f.kind == kindRefusal:
		return fmt.Errorf("the worker with part %d of %d failed: %q", f.from+1, len(l.team), body)
	case f.kind == kindReport && receipts[f.from] == nil:
		r := &receipt{}
		if err = wire.Decode(body, r.code); err == nil {
			err = cmp.Or(checkReport(&r.report, l.task, l.graph), valid(every(r.receivers, below(len(l.team))), "a shard"),
				valid(!searched || len(r.report.Searches) == len(l.task.Searches), "the number of searches"))
		}
		if err != nil {
			return l.lost(fmt.Sprintf("part %d of %d sent a %v", f.from+1, len(l.team), err))
		}
		receipts[f.from] = r
	}
	return nil
}

func (l *link) lost(how string) error {
	l.disband()
	err := fmt.Errorf("%w in round %d: %s", driver.ErrLost, l.round, how)
	l.logf("%v", err)
	return err
}

func (l *link) Close() {
	for _, id := range l.team {
		_ = l.send(workerSubject(id), "", label{kind: kindEnd, task: l.id}, nil) // If not, the task's lease ends it.
	}
	_ = l.inbox.Unsubscribe() // It fails only on a closed connection.
}
