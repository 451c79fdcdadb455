package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/ppsp-pipe/ppsp/internal/app/cluster/wire"
	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
)

const (
	// maxSubmissions is how often a client queues an item that then vanishes
	// without a result.
	maxSubmissions = 4
	// framesAtOnce is the most frames of results that are asked for together.
	framesAtOnce = 32
)

// window is one plan on the work queue.
type window struct {
	*job
	place
	work    driver.Work
	parcels []parcel
	left    int // parcels that are not done

	attempts int       // that have read the stored results
	heard    time.Time // when the server last answered
	failures int       // attempts that have failed since
}

// parcel is an item, as its client knows it.
type parcel struct {
	body        []byte
	first       int   // its first task
	questions   []int // by task
	submissions int
	done        bool
}

// attempt reads the results that are stored, queues what is missing, and reads
// results as they come. It returns early if an item has gone astray. Starting,
// resuming and recovering are all this one step.
func (w *window) attempt(ctx context.Context) error {
	queue, err := w.store.openQueue(ctx)
	if err != nil {
		return err
	}
	// A worker stores a result before it acknowledges. So an item that is not in
	// the queue now, nor among the results after, is in nobody's hands.
	queued, err := w.queued(ctx, queue)
	if err != nil {
		return err
	}
	r, err := w.openResults(ctx)
	for err == nil && r.stored > 0 && w.left > 0 {
		var n int
		if n, err = w.read(ctx, r, min(r.stored, framesAtOnce)); n == 0 && err == nil {
			err = errors.New("the stored results did not come") // To go on would be to solve them again.
		}
		r.stored -= n
	}
	if err != nil {
		return err
	}
	if w.attempts++; w.attempts == 1 && w.left < len(w.parcels) {
		w.logf("resuming: %d of %d work items are already done", len(w.parcels)-w.left, len(w.parcels))
	}
	for i := range w.parcels {
		if !w.parcels[i].done && !queued[i] {
			if err := w.submit(ctx, i); err != nil {
				return err
			}
		}
	}
	return w.follow(ctx, queue, r)
}

// queued reports which items are in the queue, in a worker's hands or not.
func (w *window) queued(ctx context.Context, queue jetstream.Stream) ([]bool, error) {
	info, err := queue.Info(ctx, jetstream.WithSubjectFilter(w.store.ticket(w.place, "*")))
	if err != nil {
		return nil, err
	}
	queued := make([]bool, len(w.parcels))
	for i := range queued {
		queued[i] = info.State.Subjects[w.store.ticket(w.place, strconv.Itoa(i))] > 0
	}
	return queued, nil
}

func (w *window) submit(ctx context.Context, i int) error {
	p := &w.parcels[i]
	if p.submissions == maxSubmissions {
		return finalError{fmt.Errorf("work item %d left the queue %d times without a result; is the server's storage full?", i+1, p.submissions)}
	}
	err := w.store.put(ctx, w.subject("item.%d", i), w.frames(label{kind: kindItem, round: uint32(i)}, p.body))
	if err == nil {
		_, err = w.store.js.Publish(ctx, w.store.ticket(w.place, strconv.Itoa(i)), nil)
	}
	if err == nil {
		p.submissions++
		w.heard, w.failures = time.Now(), 0
	}
	return err
}

// follow reads results. In each silence it checks that there is a worker, and
// that every item is still in the queue.
func (w *window) follow(ctx context.Context, queue jetstream.Stream, r *results) error {
	for w.left > 0 {
		if n, err := w.read(ctx, r, framesAtOnce); err != nil {
			return err
		} else if n > 0 {
			continue
		}
		if _, err := w.find(ctx); err != nil {
			return finalError{fmt.Errorf("%w; the same command will resume", err)}
		}
		queued, err := w.queued(ctx, queue)
		if err != nil {
			return err
		}
		w.heard, w.failures = time.Now(), 0
		for i := range w.parcels {
			if !w.parcels[i].done && !queued[i] {
				return nil
			}
		}
	}
	return nil
}

// results reads a window's results from the start. A frame that goes astray is
// read by the next attempt.
type results struct {
	stream   jetstream.Stream
	consumer jetstream.Consumer
	stored   int // frames that were there at first
	pieces   assembler
}

func (w *window) openResults(ctx context.Context) (r *results, err error) {
	r = &results{pieces: assembler{}}
	if r.stream, err = w.store.openJob(ctx, w.place.job); err != nil {
		return nil, err
	}
	r.consumer, err = r.stream.CreateConsumer(ctx, jetstream.ConsumerConfig{
		FilterSubject: w.subject("result.>"), AckPolicy: jetstream.AckNonePolicy, MemoryStorage: true, InactiveThreshold: time.Minute,
	})
	if err != nil {
		return nil, err
	}
	r.stored = int(r.consumer.CachedInfo().NumPending)
	return r, nil
}

// read takes up to most frames, and returns how many came.
func (w *window) read(ctx context.Context, r *results, most int) (n int, err error) {
	wait, cancel := context.WithTimeout(ctx, w.poll())
	defer cancel()
	batch, err := r.consumer.Fetch(most, jetstream.FetchContext(wait))
	if err != nil {
		return 0, err
	}
	for m := range batch.Messages() {
		n++
		w.heard, w.failures = time.Now(), 0
		if err := w.receive(ctx, r, m.Data()); err != nil || w.left == 0 {
			return n, err
		}
	}
	if wait.Err() != nil {
		return n, ctx.Err()
	}
	return n, batch.Error()
}

// receive takes one frame. The first sound result of an item counts.
func (w *window) receive(ctx context.Context, r *results, data []byte) error {
	f, err := parseFrame(data)
	if wanted := err == nil && f.kind == kindResult && below(len(w.parcels))(f.round) && !w.parcels[f.round].done; !wanted {
		return nil
	}
	body, complete := r.pieces.add(f)
	if !complete {
		return nil
	}
	p := &w.parcels[f.round]
	var got result
	if err = wire.Decode(body, got.code); err == nil && got.failure != "" {
		if w.attempts == 0 { // An earlier client's, whose cause may have been mended.
			return purge(ctx, r.stream, w.subject("result.%d.%x.>", f.round, f.task))
		}
		return finalError{fmt.Errorf("work item %d of %d failed %d times, and was given up: %q", f.round+1, len(w.parcels), maxAttempts, got.failure)}
	}
	err = cmp.Or(err, valid(len(got.outcomes) == len(p.questions), "the number of outcomes"))
	for i := 0; err == nil && i < len(got.outcomes); i++ {
		err = checkOutcome(&got.outcomes[i], p.questions[i], w.graph)
	}
	if err != nil {
		w.logf("ignored a result: %v", err)
		return nil
	}
	for i := range got.outcomes {
		w.work.Done(p.first+i, &got.outcomes[i])
	}
	p.done, p.body, w.left = true, nil, w.left-1
	return nil
}

func purge(ctx context.Context, stream jetstream.Stream, subjects string) error {
	return stream.Purge(ctx, jetstream.WithPurgeSubject(subjects))
}
