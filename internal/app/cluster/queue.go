package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/internal/app/cluster/wire"
	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
	"github.com/ppsp-pipe/ppsp/messages"
	"github.com/ppsp-pipe/ppsp/shard"
)

// maxAttempts is how often an item is run before it is reported as failed. The
// delivery after that only reports, in case the item kills its workers.
const maxAttempts = 5

// slot is a goroutine that takes items from the work queue, one at a time.
type slot struct {
	*Worker
	store       store
	machine     *shard.Shard // nil after a failure
	coordinator coordinator.Coordinator
}

// takeItems starts the slots, which run for life.
func (w *Worker) takeItems(ctx, life context.Context, slots int) error {
	st, err := newStore(w.endpoint, graphKey(w.part))
	if err != nil {
		return err
	}
	for range slots {
		s := &slot{Worker: w, store: st}
		consumer, err := s.subscribe(ctx)
		if err != nil {
			return fmt.Errorf("cannot open the work queue, which needs a server with JetStream (nats-server -js): %w", err)
		}
		w.running.Go(func() { s.run(life, consumer) })
	}
	return nil
}

func (s *slot) subscribe(ctx context.Context) (consumer jetstream.Consumer, err error) {
	err = s.within(ctx, func(ctx context.Context) error {
		queue, err := s.store.openQueue(ctx)
		if err == nil {
			consumer, err = queue.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{
				Durable: "workers", AckWait: s.Timeout, MaxDeliver: 2 * maxAttempts, MaxAckPending: -1, MaxWaiting: 1 << 16,
			})
		}
		return err
	})
	return consumer, err
}

func (s *slot) run(ctx context.Context, consumer jetstream.Consumer) {
	for ctx.Err() == nil {
		wait, cancel := context.WithTimeout(ctx, s.poll())
		ticket, err := consumer.Next(jetstream.FetchContext(wait))
		cancel()
		if err == nil {
			s.take(ctx, ticket)
			continue
		}
		// The queue is empty, or a server has restarted without it.
		if _, err := consumer.Info(ctx); err != nil {
			if again, err := s.subscribe(ctx); err == nil {
				consumer = again
			} else {
				_ = sleep(ctx, pause) // The loop looks at ctx.
			}
		}
	}
}

// take deals with one delivery. If an acknowledgement is lost, the item is
// delivered again, and the client ignores the second result.
func (s *slot) take(ctx context.Context, ticket jetstream.Msg) {
	p, number, ok := parseTicket(ticket.Subject())
	delivery, err := ticket.Metadata()
	if !ok || err != nil {
		s.logf("ignored: %v on the work queue", wire.ErrMalformed)
		_ = ticket.Term()
		return
	}
	defer s.keepAlive(ticket)()
	r := result{failure: "its workers died or fell silent"}
	if delivery.NumDelivered <= maxAttempts {
		r.failure = ""
		r.outcomes, err = s.solveItem(ctx, p, number)
	}
	last := delivery.NumDelivered >= maxAttempts
	switch {
	case errors.Is(err, jetstream.ErrStreamNotFound) || errors.Is(err, jetstream.ErrMsgNotFound) || errors.Is(err, jetstream.ErrInvalidStreamName):
		_ = ticket.Term() // The job is over.
		return
	case err != nil && (!last || ctx.Err() != nil):
		s.giveBack(ctx, ticket, err)
		return
	case err != nil:
		r = result{failure: err.Error()}
	}
	l := label{kind: kindResult, task: rand.Uint64(), round: number}
	if err := s.store.put(ctx, p.subject("result.%d.%x", number, l.task), s.frames(l, wire.Encode(r.code))); err != nil && !last {
		s.giveBack(ctx, ticket, err)
		return
	}
	_ = ticket.Ack() // Without a result too: the client counts how often that happens.
}

func (s *slot) giveBack(ctx context.Context, ticket jetstream.Msg, cause error) {
	if ctx.Err() == nil {
		s.logf("gave an item back: %v", cause)
	}
	_ = ticket.Nak()
}

// keepAlive tells the server that the item is in hand, until stop is called.
func (s *slot) keepAlive(ticket jetstream.Msg) (stop func()) {
	ctx, stop := context.WithCancel(context.Background())
	s.running.Go(func() {
		for sleep(ctx, s.poll()/2) == nil {
			_ = ticket.InProgress()
		}
	})
	return stop
}

func (s *slot) solveItem(ctx context.Context, p place, number uint32) ([]coordinator.Outcome, error) {
	var body []byte
	err := s.within(ctx, func(ctx context.Context) (err error) {
		body, err = s.store.get(ctx, p, number)
		return err
	})
	var it item
	if err = cmp.Or(err, wire.Decode(body, it.code)); err != nil {
		return nil, err
	}
	outcomes := make([]coordinator.Outcome, len(it.tasks))
	for i := range it.tasks {
		if err := guard(func() error { return s.solve(ctx, &it.tasks[i], it.maxBytes, &outcomes[i]) }); err != nil {
			s.machine, s.coordinator = nil, coordinator.Coordinator{}
			return nil, err
		}
	}
	return outcomes, nil
}

// solve runs a task on one shard, which needs no messages.
func (s *slot) solve(ctx context.Context, t *algorithms.Task, maxBytes int, outcome *coordinator.Outcome) error {
	if err := cmp.Or(checkTask(t, s.layout), valid(!t.KeepLabels, "a task")); err != nil {
		return err
	}
	if s.machine == nil {
		s.machine = shard.New(shard.Config{Partition: s.partition, RetainBytes: math.MaxInt32})
	}
	s.machine.Start(s.graph, t)
	config := coordinator.Config{Shards: 1, Local: true, Done: ctx.Done()}
	check := func() error { return s.checkMemory(s.coordinator.Outcome().Bytes, maxBytes) }
	if err := driver.Rounds(ctx, &s.coordinator, t, config, loneShard{s.machine}, check); err != nil {
		return err
	}
	s.machine.Clear()
	*outcome = *s.coordinator.Outcome()
	outcome.Answers = slices.Clone(outcome.Answers) // The coordinator reuses its own.
	for i := range outcome.Answers {
		hops := &outcome.Answers[i].Hops
		hops[0], hops[1] = slices.Clone(hops[0]), slices.Clone(hops[1])
	}
	return nil
}

// loneShard carries the rounds of a shard that owns every vertex.
type loneShard struct{ *shard.Shard }

func (s loneShard) Round(_ context.Context, order *messages.Order) ([]*messages.Report, error) {
	report, _ := s.Shard.Round(order, nil)
	return []*messages.Report{report}, nil
}
