package cluster

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/ppsp-pipe/ppsp/internal/app/cluster/wire"
)

const (
	// maxDeliveries is how often a ticket may go unanswered. The delivery after that
	// only reports so, in case the item kills its workers.
	maxDeliveries = 5
	// maxSlots is the most slots of all the workers of a graph.
	maxSlots = 1 << 16
	// restPolls is how many polls a worker rests after an item that it could not
	// answer. The client queues that again within two, and another worker takes it.
	restPolls = 3
)

var errJobOver = errors.New("the job is over")

// slot is a goroutine that takes items from the work queue, one at a time.
type slot struct {
	*Worker
	store    store
	answerer answerer
	// stream is that of the last item's job, or nil.
	stream jetstream.Stream
}

// startSlots starts the slots, which run for life.
func (w *Worker) startSlots(ctx, life context.Context) error {
	st := store{w.endpoint, graphKey(w.part)}
	var consumer jetstream.Consumer
	err := w.retry(ctx, func() (err error) {
		consumer, err = st.joinQueue(ctx, w.config.Replicas)
		if errors.Is(err, jetstream.ErrJetStreamNotEnabled) || errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount) {
			return finalError{fmt.Errorf("it needs a server with JetStream (nats-server -js): %w", err)}
		}
		return err
	})
	if err != nil {
		return fmt.Errorf("cannot open the work queue: %w", err)
	}
	for range w.config.Slots {
		s := &slot{Worker: w, store: st, answerer: answerer{engine: w.engine}}
		w.running.Go(func() { s.run(life, consumer) })
	}
	return nil
}

// joinQueue returns the workers' consumer. Unless replicas is 0, the queue gets so many.
func (s store) joinQueue(ctx context.Context, replicas int) (jetstream.Consumer, error) {
	queue, err := s.openQueue(ctx, replicas)
	if err != nil {
		return nil, err
	}
	if config := queue.CachedInfo().Config; replicas > 0 && config.Replicas != replicas {
		config.Replicas = replicas
		if _, err := s.js.UpdateStream(ctx, config); err != nil {
			return nil, err
		}
	}
	return queue.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{
		Durable: workersConsumer, AckWait: s.Timeout, MaxAckPending: -1, MaxWaiting: maxSlots,
	})
}

func (s *slot) run(ctx context.Context, consumer jetstream.Consumer) {
	for sleep(ctx, time.Until(s.restUntil.Load())) == nil {
		waiting, cancel := context.WithTimeout(ctx, s.poll())
		ticket, err := consumer.Next(jetstream.FetchContext(waiting))
		cancel()
		if err == nil {
			s.take(ctx, ticket)
			continue
		}
		// The queue is empty, or a server has restarted without it.
		s.answerer.table = nil
		if _, err := s.js.Consumer(ctx, queuePrefix+s.store.graphKey, workersConsumer); err != nil {
			_, _ = s.store.joinQueue(ctx, s.config.Replicas) // If not, the next turn tries again.
			_ = sleep(ctx, pause)                            // The loop looks at ctx.
		}
	}
}

// take deals with one delivery. If an acknowledgement is lost, the ticket is
// delivered again, and the client ignores the second result.
func (s *slot) take(ctx context.Context, m jetstream.Msg) {
	var ticket wire.Ticket
	a, number, ok := parseTicketSubject(m.Subject())
	delivery, err := m.Metadata()
	if !ok || err != nil || wire.Unmarshal(m.Data(), &ticket) != nil {
		s.logf("ignored: %v on the work queue", wire.ErrMalformed)
		_ = m.Ack()
		return
	}
	if delivery.NumDelivered > maxDeliveries {
		err = finalError{fmt.Errorf("its workers died or fell silent %d times", maxDeliveries)}
	} else {
		stop := s.keepAlive(m)
		err = s.work(ctx, a, number, &ticket)
		stop()
	}
	switch {
	case err == nil, errors.Is(err, errJobOver):
	case ctx.Err() != nil:
		_ = m.Nak()
		return
	case isFinal(err):
		s.reportFailure(a, number, err)
	case errors.As(err, new(unfitError)):
		s.restUntil.Store(time.Now().Add(restPolls * s.poll()))
		s.reportFailure(a, number, err)
	default:
		s.logf("gave an item back: %v", err)
		_ = m.Nak()
		return
	}
	_ = m.Ack()
}

func (s *slot) reportFailure(a address, number uint32, cause error) {
	s.logf("could not answer an item: %v", cause)
	failure := &wire.Failure{
		Item: number, WorkerId: s.id, WorkerName: s.config.Name, Cause: strings.ToValidUTF8(cause.Error(), "?"), Final: isFinal(cause),
	}
	_ = s.conn.Publish(a.failureSubject(), wire.Marshal(failure)) // If not, the client finds the item missing.
}

// keepAlive tells the server that the item is in hand, until stop is called.
func (s *slot) keepAlive(m jetstream.Msg) (stop func()) {
	ctx, stop := context.WithCancel(context.Background())
	s.running.Go(func() {
		for sleep(ctx, s.poll()/2) == nil {
			_ = m.InProgress()
		}
	})
	return stop
}

// work fetches an item, answers it and stores the result.
func (s *slot) work(ctx context.Context, a address, number uint32, ticket *wire.Ticket) error {
	body, err := s.fetch(ctx, a, a.subject("item.%d", number))
	if err != nil {
		return err
	}
	result, err := s.answerer.answer(ctx, assignment{
		item: body, plan: a.plan, itemsPerSlot: ticket.ItemsPerSlot,
		fetchShared: func() ([]byte, error) { return s.fetch(ctx, a, a.subject("shared")) },
	})
	if err != nil {
		return err
	}
	h := header{kind: kindResult, task: rand.Uint64(), round: number}
	return s.store.putFrames(a.subject("result.%d.%x", number, h.task), h, wire.Marshal(result), func(subject string, data []byte) error {
		return s.onJob(ctx, a.job, func() error {
			_, err := s.js.Publish(ctx, subject, data)
			return err
		})
	})
}

func (s *slot) fetch(ctx context.Context, a address, subject string) (body []byte, err error) {
	err = s.onJob(ctx, a.job, func() (err error) {
		body, err = getFrames(ctx, s.stream, subject)
		return err
	})
	return body, err
}

// onJob retries an exchange with a job's stream, and returns errJobOver if that is gone.
func (s *slot) onJob(ctx context.Context, job string, exchange func() error) error {
	return s.retry(ctx, func() (err error) {
		if s.stream == nil || s.stream.CachedInfo().Config.Name != jobPrefix+job {
			s.stream, err = s.js.Stream(ctx, jobPrefix+job)
		}
		if err == nil {
			err = exchange()
		}
		if err != nil {
			s.stream = nil // Looking it up again shows whether it is gone.
		}
		if errors.Is(err, jetstream.ErrStreamNotFound) || errors.Is(err, jetstream.ErrMsgNotFound) || errors.Is(err, jetstream.ErrInvalidStreamName) {
			return finalError{errJobOver}
		}
		return err
	})
}
