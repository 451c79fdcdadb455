package cluster

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"go.uber.org/atomic"
	"golang.org/x/sync/errgroup"

	"github.com/ppsp-pipe/ppsp/internal/app/cluster/wire"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

const (
	// maxSubmissions is how often a client queues an item that then vanishes with
	// neither a result nor a failure.
	maxSubmissions = 4
	// submitAtOnce is how many items are on their way to the server together, which
	// hides the latency of a long link.
	submitAtOnce = 16
	// electionTime is how long the servers of a NATS cluster may take to choose new
	// leaders: two elections of up to nine seconds.
	electionTime = 20 * time.Second
)

// plan is some items that are on the work queue together, as their client sees them.
type plan struct {
	*job
	address address
	items   []workItem
	shared  []byte // the ends that all the items need, if any
	// repeats is how many plans like this one the call has left, this one included.
	repeats float64

	began     time.Time
	indexTime time.Duration // the longest that a worker has reported
	left      int           // items that are not done
	caughtUp  bool          // with the results of an earlier run
	failures  <-chan *nats.Msg
	warnedOf  map[string]bool // the ids of workers whose failure has been logged
	cursor    cursor
	pieces    assembler

	replicas int
	// progressed is set whenever the server has given or taken something.
	progressed atomic.Bool
}

// workItem is one message for a worker, and what has become of it.
type workItem struct {
	body []byte
	use  func(*wire.Result) error
	done bool

	submissions  int             // since the last failure
	failedBy     map[string]bool // by worker id
	firstFailure time.Time
	cause        string // of the last failure
}

// share stores some ends once for all the items, and returns their name.
func (p *plan) share(ends *solver.Ends) string {
	p.shared = wire.Marshal(wire.EncodeEnds(ends, 0, ends.Len()))
	return hashName(p.shared)
}

// finish follows the plan to its end, through failures of the server that are shorter
// than the timeout.
func (p *plan) finish(ctx context.Context) error {
	failures, sub, err := p.listen(p.address.failureSubject())
	if err != nil {
		return err
	}
	defer sub.Unsubscribe() //nolint:errcheck // It fails only on a closed connection.
	p.failures = failures
	p.warnedOf = map[string]bool{}
	p.began = time.Now()
	p.left = len(p.items)
	var troubleBegan time.Time
	for p.left > 0 {
		err := nameLimit(p.attempt(ctx))
		if err == nil || isFinal(err) || ctx.Err() != nil {
			return cmp.Or(ctx.Err(), err)
		}
		progressed := p.progressed.Swap(false)
		if progressed || troubleBegan.IsZero() {
			troubleBegan = time.Now()
		}
		if time.Since(troubleBegan) > p.patience() {
			return fmt.Errorf("the work queue failed; run the same command to resume: %w", err)
		}
		_ = sleep(ctx, pause) // The next attempt looks at ctx.
	}
	return nil
}

func (p *plan) patience() time.Duration {
	if p.replicas > 1 {
		return p.Timeout + electionTime
	}
	return p.Timeout
}

// attempt reads the results that are stored, queues what is missing, and reads results
// as they come. In each silence it starts over. So starting, resuming and recovering
// are all the same steps.
func (p *plan) attempt(ctx context.Context) error {
	queue, err := p.openQueue(ctx, p.replicas)
	if err != nil {
		return err
	}
	p.replicas = queue.CachedInfo().Config.Replicas
	r, err := p.openResults(ctx)
	if err != nil {
		return err
	}
	defer r.close(ctx)
	for {
		missing, err := p.findMissing(ctx, queue, r)
		if err != nil {
			return err
		}
		if err := p.submit(ctx, queue, missing); err != nil {
			return err
		}
		p.progressed.Store(true)
		if err := p.readResults(ctx, r, true); err != nil || p.left == 0 {
			return err
		}
		if err := p.checkWorkers(ctx); err != nil {
			return err
		}
	}
}

// findMissing returns the items that are in nobody's hands. A worker stores a result
// before it acknowledges the ticket, so those are the items that are not in the queue
// first, and not among the results afterwards.
func (p *plan) findMissing(ctx context.Context, queue jetstream.Stream, r *resultReader) ([]int, error) {
	info, err := queue.Info(ctx, jetstream.WithSubjectFilter(p.ticketSubject(p.address, "*")))
	if err != nil {
		return nil, err
	}
	if err := r.expectStored(ctx); err != nil {
		return nil, err
	}
	if err := p.readResults(ctx, r, false); err != nil {
		return nil, err
	}
	if done := len(p.items) - p.left; !p.caughtUp && done > 0 {
		p.logf("resuming: %d of %d work items are already done", done, len(p.items))
	}
	p.caughtUp = true
	var missing []int
	for i := range p.items {
		if !p.items[i].done && info.State.Subjects[p.ticketSubject(p.address, strconv.Itoa(i))] == 0 {
			missing = append(missing, i)
		}
	}
	return missing, p.readFailures()
}

// submit stores some items, and puts their tickets on the queue.
func (p *plan) submit(ctx context.Context, queue jetstream.Stream, items []int) error {
	if len(items) == 0 {
		return nil
	}
	publish := func(subject string, data []byte) error {
		_, err := p.js.Publish(ctx, subject, data)
		return err
	}
	if p.shared != nil {
		if err := p.putFrames(p.address.subject("shared"), header{kind: kindItem}, p.shared, publish); err != nil {
			return err
		}
	}
	expected := float64(len(items)) + (p.repeats-1)*float64(len(p.items))
	ticket := wire.Marshal(&wire.Ticket{ItemsPerSlot: expected / float64(countSlots(ctx, queue))})
	submitOne := func(i int) error {
		item := &p.items[i]
		if item.submissions == maxSubmissions {
			return finalError{fmt.Errorf("work item %d left the queue %d times without a result; is the server's storage full?", i+1, item.submissions)}
		}
		if err := p.putFrames(p.address.subject("item.%d", i), header{kind: kindItem}, item.body, publish); err != nil {
			return err
		}
		if err := publish(p.ticketSubject(p.address, strconv.Itoa(i)), ticket); err != nil {
			return err
		}
		item.submissions++
		p.progressed.Store(true)
		return nil
	}
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(submitAtOnce)
	for _, i := range items {
		if running.Err() == nil {
			group.Go(func() error { return submitOne(i) })
		}
	}
	return cmp.Or(group.Wait(), ctx.Err())
}

// countSlots returns how many items the workers can take at once: each slot either
// waits for an item or has one. It is only a guide, and 1 if the server cannot tell.
func countSlots(ctx context.Context, queue jetstream.Stream) int {
	consumer, err := queue.Consumer(ctx, workersConsumer)
	if err != nil {
		return 1
	}
	info := consumer.CachedInfo()
	return max(info.NumWaiting+info.NumAckPending, 1)
}
