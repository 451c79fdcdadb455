package cluster

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/ppsp-pipe/ppsp/internal/app/cluster/wire"
)

// framesAtOnce is the most frames of results that are on their way together. More
// would hold up every other message on a slow link.
const framesAtOnce = 16

var errFrameLost = errors.New("a stored result did not arrive")

// cursor is how far a plan's results have been read, so that no frame crosses the
// link twice.
type cursor struct {
	streamCreated time.Time // A stream that was made again numbers its messages anew.
	sequence      uint64
}

// resultReader reads a plan's results in order, at whatever pace they arrive. The
// library's ordered consumer is not used, as it hides the errors of a limit, and does
// not notice that a stream was made again.
type resultReader struct {
	*endpoint
	stream   jetstream.Stream
	consumer jetstream.Consumer
	frames   jetstream.MessagesContext
	// received counts frames. Up to due, they are known to be stored.
	received, due uint64
}

// openResults returns a reader that starts at the plan's cursor.
func (p *plan) openResults(ctx context.Context) (*resultReader, error) {
	stream, err := p.openJob(ctx, p.address.job, p.replicas)
	if err != nil {
		return nil, err
	}
	if created := stream.CachedInfo().Created; !created.Equal(p.cursor.streamCreated) {
		p.cursor = cursor{streamCreated: created}
		p.pieces = assembler{}
	}
	consumer, err := stream.CreateConsumer(ctx, jetstream.ConsumerConfig{
		FilterSubject: p.address.subject("result.>"), AckPolicy: jetstream.AckNonePolicy,
		DeliverPolicy: jetstream.DeliverByStartSequencePolicy, OptStartSeq: p.cursor.sequence + 1,
		MemoryStorage: true, InactiveThreshold: 2 * p.Timeout,
	})
	if err != nil {
		return nil, err
	}
	serverLimit := cmp.Or(consumer.CachedInfo().Config.MaxRequestBatch, framesAtOnce)
	frames, err := consumer.Messages(jetstream.PullMaxMessages(min(framesAtOnce, serverLimit)))
	if err != nil {
		return nil, err
	}
	return &resultReader{endpoint: p.endpoint, stream: stream, consumer: consumer, frames: frames}, nil
}

// close deletes the consumer, since an account may allow only a few.
func (r *resultReader) close(ctx context.Context) {
	r.frames.Stop()
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), r.poll())
	defer cancel()
	_ = r.stream.DeleteConsumer(ctx, r.consumer.CachedInfo().Name) // If not, it expires.
}

// expectStored makes every frame that is stored by now due.
func (r *resultReader) expectStored(ctx context.Context) error {
	info, err := r.consumer.Info(ctx)
	if err == nil {
		r.due = info.Delivered.Consumer + info.NumPending
	}
	return err
}

// next returns the next frame and its sequence in the stream, or 0 after a silence.
// A frame that is due is given the whole timeout.
func (r *resultReader) next(ctx context.Context) ([]byte, uint64, error) {
	isDue := r.received < r.due
	wait := r.poll()
	if isDue {
		wait = r.Timeout
	}
	waiting, cancel := context.WithTimeout(ctx, wait)
	defer cancel()
	m, err := r.frames.Next(jetstream.NextContext(waiting))
	switch {
	case err == nil:
	case waiting.Err() == nil:
		return nil, 0, err
	case isDue:
		return nil, 0, errFrameLost
	default:
		return nil, 0, ctx.Err()
	}
	delivery, err := m.Metadata()
	if err != nil || delivery.Sequence.Consumer != r.received+1 {
		return nil, 0, errFrameLost
	}
	r.received++
	r.due = max(r.due, r.received+delivery.NumPending)
	return m.Data(), delivery.Sequence.Stream, nil
}

// readResults reads the frames that are due. With untilSilence, it also waits for more.
func (p *plan) readResults(ctx context.Context, r *resultReader, untilSilence bool) error {
	for last := r.due; p.left > 0 && (untilSilence || r.received < last); {
		data, sequence, err := r.next(ctx)
		if err != nil || sequence == 0 {
			return err
		}
		p.cursor.sequence = sequence
		p.progressed.Store(true)
		if err := p.receive(data); err != nil {
			p.logf("ignored a result: %v", err)
		}
		if err := p.readFailures(); err != nil {
			return err
		}
	}
	return nil
}

// receive takes one frame. The first sound result of an item counts.
func (p *plan) receive(data []byte) error {
	f, err := parseFrame(data)
	if err != nil || f.kind != kindResult || !below(len(p.items))(f.round) || p.items[f.round].done {
		return err
	}
	body, complete := p.pieces.add(f)
	if !complete {
		return nil
	}
	var result wire.Result
	if err := wire.Unmarshal(body, &result); err != nil {
		return err
	}
	if err := p.items[f.round].use(&result); err != nil {
		return err
	}
	p.items[f.round] = workItem{done: true}
	p.left--
	return nil
}
