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

// What JetStream holds. A graph has one work queue, of empty messages that name
// items. A job has a stream of its own, with the frames of its items and
// results, so deleting that stream leaves a late worker nowhere to write.
//
//	PPSP_WORK_<graph>  ppsp.work.<graph>.<job>.<window>.<item>
//	PPSP_JOB_<job>     ppsp.job.<job>.<window>.item.<item>.<frame>
//	                   ppsp.job.<job>.<window>.result.<item>.<attempt>.<frame>
//
// A job and a window are named by hashes of their tasks, so the same question
// finds the results of an earlier run.
const (
	queuePrefix = "PPSP_WORK_"
	jobPrefix   = "PPSP_JOB_"
	// keep is how long an unfinished job can be resumed.
	keep = 7 * 24 * time.Hour
)

// store is the JetStream of one graph.
type store struct {
	js    jetstream.JetStream
	graph string // a graphKey
}

func newStore(e *endpoint, graph string) (store, error) {
	js, err := jetstream.New(e.conn, jetstream.WithDefaultTimeout(e.Timeout))
	return store{js, graph}, err
}

// place names a window of a job.
type place struct{ job, window string }

func (s store) ticket(p place, item string) string {
	return strings.Join([]string{"ppsp.work", s.graph, p.job, p.window, item}, ".")
}

// parseTicket is the inverse of ticket.
func parseTicket(subject string) (p place, item uint32, ok bool) {
	tokens := strings.Split(subject, ".")
	if len(tokens) != 6 {
		return p, 0, false
	}
	n, err := strconv.ParseUint(tokens[5], 10, 32)
	return place{tokens[3], tokens[4]}, uint32(n), err == nil
}

func (p place) subject(format string, args ...any) string {
	return "ppsp.job." + p.job + "." + p.window + "." + fmt.Sprintf(format, args...)
}

func (s store) openQueue(ctx context.Context) (jetstream.Stream, error) {
	return s.open(ctx, jetstream.StreamConfig{
		Name: queuePrefix + s.graph, Subjects: []string{"ppsp.work." + s.graph + ".>"}, Retention: jetstream.WorkQueuePolicy,
	})
}

func (s store) openJob(ctx context.Context, job string) (jetstream.Stream, error) {
	return s.open(ctx, jetstream.StreamConfig{Name: jobPrefix + job, Subjects: []string{"ppsp.job." + job + ".>"}, MaxMsgsPerSubject: 1})
}

// open returns a stream, which it makes if there is none. It leaves an
// operator's changes to an existing one, such as more replicas.
func (s store) open(ctx context.Context, config jetstream.StreamConfig) (jetstream.Stream, error) {
	stream, err := s.js.Stream(ctx, config.Name)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		config.MaxAge = keep
		stream, err = s.js.CreateStream(ctx, config)
	}
	if errors.Is(err, nats.ErrNoResponders) {
		err = jetstream.ErrJetStreamNotEnabled
	}
	return stream, err
}

// put stores a message's frames under a subject.
func (s store) put(ctx context.Context, subject string, frames [][]byte) error {
	for i, data := range frames {
		if _, err := s.js.Publish(ctx, fmt.Sprintf("%s.%d", subject, i), data); err != nil {
			return err
		}
	}
	return nil
}

// get returns the body of an item.
func (s store) get(ctx context.Context, p place, item uint32) ([]byte, error) {
	stream, err := s.js.Stream(ctx, jobPrefix+p.job)
	for pieces, i := (assembler{}), 0; err == nil; i++ {
		var m *jetstream.RawStreamMsg
		var f frame
		if m, err = stream.GetLastMsgForSubject(ctx, p.subject("item.%d.%d", item, i)); err != nil {
			break
		}
		if f, err = parseFrame(m.Data); err != nil {
			break
		}
		if body, complete := pieces.add(f); complete {
			return body, nil
		}
	}
	return nil, err
}

// sweep deletes the streams of abandoned jobs, once their messages have expired.
func (s store) sweep(ctx context.Context, before time.Time) error {
	list := s.js.ListStreams(ctx, jetstream.WithStreamListSubject("ppsp.job.>"))
	var expired []string
	for info := range list.Info() {
		if strings.HasPrefix(info.Config.Name, jobPrefix) && info.State.Msgs == 0 && info.Created.Before(before) {
			expired = append(expired, info.Config.Name)
		}
	}
	err := list.Err()
	for _, name := range expired {
		err = errors.Join(err, s.remove(ctx, name))
	}
	return err
}

func (s store) remove(ctx context.Context, stream string) error {
	if err := s.js.DeleteStream(ctx, stream); !errors.Is(err, jetstream.ErrStreamNotFound) {
		return err
	}
	return nil
}
