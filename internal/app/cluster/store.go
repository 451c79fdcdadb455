package cluster

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// What JetStream holds. A graph has one work queue, of tickets that name items. A
// job has a stream of its own, with the frames of its items and results, so deleting
// that stream leaves a late worker nowhere to write.
//
//	PPSP_WORK_<graph>  ppsp.work.<graph>.<job>.<plan>.<item>
//	PPSP_JOB_<job>     ppsp.job.<job>.<plan>.item.<item>.<frame>
//	                   ppsp.job.<job>.<plan>.shared.<frame>
//	                   ppsp.job.<job>.<plan>.result.<item>.<attempt>.<frame>
//
// A job and a plan are named by hashes of their items, so the same question finds
// the results of an earlier run.
const (
	queuePrefix = "PPSP_WORK_"
	jobPrefix   = "PPSP_JOB_"
	// workersConsumer is the one consumer of a work queue, which all workers share.
	workersConsumer = "workers"
	// keep is how long an unfinished job can be resumed.
	keep = 7 * 24 * time.Hour
)

// store is the JetStream of one graph.
type store struct {
	*endpoint
	graphKey string
}

// address names a plan of a job.
type address struct{ job, plan string }

func (s store) ticketSubject(a address, item string) string {
	return strings.Join([]string{"ppsp.work", s.graphKey, a.job, a.plan, item}, ".")
}

// parseTicketSubject is the inverse of ticketSubject.
func parseTicketSubject(subject string) (a address, item uint32, ok bool) {
	tokens := strings.Split(subject, ".")
	if len(tokens) != 6 {
		return a, 0, false
	}
	n, err := strconv.ParseUint(tokens[5], 10, 32)
	return address{job: tokens[3], plan: tokens[4]}, uint32(n), err == nil
}

func (a address) subject(format string, args ...any) string {
	return "ppsp.job." + a.job + "." + a.plan + "." + fmt.Sprintf(format, args...)
}

// failureSubject is where workers tell a plan's client what they could not do. It is
// not stored, so it works when the storage is full, and a later run starts afresh.
func (a address) failureSubject() string { return "ppsp.failure." + a.job + "." + a.plan }

// openQueue returns the work queue. With 0 replicas, a new one gets one.
func (s store) openQueue(ctx context.Context, replicas int) (jetstream.Stream, error) {
	return s.open(ctx, queueBytes, jetstream.StreamConfig{
		Name: queuePrefix + s.graphKey, Subjects: []string{"ppsp.work." + s.graphKey + ".>"},
		Retention: jetstream.WorkQueuePolicy, Replicas: replicas,
	})
}

func (s store) openJob(ctx context.Context, job string, replicas int) (jetstream.Stream, error) {
	return s.open(ctx, jobBytes, jetstream.StreamConfig{
		Name: jobPrefix + job, Subjects: []string{"ppsp.job." + job + ".>"}, MaxMsgsPerSubject: 1, Replicas: replicas,
	})
}

// open returns a stream, which it makes if there is none. It leaves an operator's
// changes to an existing one. If the account demands a size, that is maxBytes at most.
func (s store) open(ctx context.Context, maxBytes int64, config jetstream.StreamConfig) (jetstream.Stream, error) {
	stream, err := s.js.Stream(ctx, config.Name)
	switch {
	case errors.Is(err, nats.ErrNoResponders):
		return nil, jetstream.ErrJetStreamNotEnabled
	case !errors.Is(err, jetstream.ErrStreamNotFound):
		return stream, err
	}
	account, err := s.js.AccountInfo(ctx)
	if err != nil {
		return nil, err
	}
	config.MaxBytes = streamSize(account, max(config.Replicas, 1), maxBytes)
	config.MaxAge = keep
	config.Discard = jetstream.DiscardNew // A full stream must say so, not lose its oldest.
	return s.js.CreateStream(ctx, config)
}

// putFrames stores a message by calling publish with the subject of each frame.
func (s store) putFrames(subject string, h header, body []byte, publish func(subject string, data []byte) error) error {
	for i, data := range s.frames(h, body) {
		if err := publish(frameSubject(subject, i), data); err != nil {
			return err
		}
	}
	return nil
}

func frameSubject(subject string, frame int) string { return subject + "." + strconv.Itoa(frame) }

// getFrames returns the body of the message that is stored under a subject.
func getFrames(ctx context.Context, stream jetstream.Stream, subject string) ([]byte, error) {
	pieces := assembler{}
	for i := 0; ; i++ {
		m, err := stream.GetLastMsgForSubject(ctx, frameSubject(subject, i))
		if err != nil {
			return nil, err
		}
		f, err := parseFrame(m.Data)
		if err != nil {
			return nil, finalError{err}
		}
		body, complete := pieces.add(f)
		if complete {
			return body, nil
		}
	}
}
