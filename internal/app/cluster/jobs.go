package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// Job is what a server keeps of one call of the command.
type Job struct {
	Name    string
	Running bool // a client is at work on it
	Started time.Time
	Bytes   uint64
}

// runningSubject is where the client of a job answers for as long as it lives.
func runningSubject(job string) string { return "ppsp.running." + job }

// Admin lists and removes the jobs that a server keeps.
type Admin struct{ *endpoint }

// DialAdmin connects.
func DialAdmin(ctx context.Context, config Config) (Admin, error) {
	e, err := connect(ctx, config, service+" jobs")
	return Admin{e}, err
}

// Close disconnects.
func (a Admin) Close() { a.conn.Close() }

// Jobs returns the jobs of all graphs, the oldest first.
func (a Admin) Jobs(ctx context.Context) ([]Job, error) {
	streams, err := a.streams(ctx, jobPrefix)
	if err != nil {
		return nil, err
	}
	jobs := make([]Job, len(streams))
	for i, info := range streams {
		name := strings.TrimPrefix(info.Config.Name, jobPrefix)
		// A client that is subscribed but slow to answer counts as running.
		_, err := a.conn.Request(runningSubject(name), nil, a.poll())
		jobs[i] = Job{Name: name, Running: !errors.Is(err, nats.ErrNoResponders), Started: info.Created, Bytes: info.State.Bytes}
	}
	slices.SortFunc(jobs, func(a, b Job) int { return a.Started.Compare(b.Started) })
	return jobs, nil
}

// Remove removes a job. If it is running, its client queues again what it lacks.
func (a Admin) Remove(ctx context.Context, job string) error {
	return a.removeStream(ctx, jobPrefix+job)
}

// RemoveUnusedQueues removes the work queues of graphs that have no worker, since they
// count toward an account's limits too. It returns how many.
func (a Admin) RemoveUnusedQueues(ctx context.Context) (int, error) {
	queues, err := a.streams(ctx, queuePrefix)
	if err != nil {
		return 0, err
	}
	served, err := a.ping(ctx, layout.Part{}, a.poll(), func(*roster) bool { return false })
	if err != nil {
		return 0, err
	}
	removed := 0
	for _, info := range queues {
		if served.graphKeys[strings.TrimPrefix(info.Config.Name, queuePrefix)] {
			continue
		}
		if err := a.removeStream(ctx, info.Config.Name); err != nil {
			return removed, err
		}
		removed++
	}
	return removed, nil
}

// streams describes the streams whose names have a prefix.
func (e *endpoint) streams(ctx context.Context, prefix string) ([]*jetstream.StreamInfo, error) {
	list := e.js.ListStreams(ctx, jetstream.WithStreamListSubject("ppsp.>"))
	var streams []*jetstream.StreamInfo
	for info := range list.Info() {
		if strings.HasPrefix(info.Config.Name, prefix) {
			streams = append(streams, info)
		}
	}
	err := list.Err()
	if errors.Is(err, nats.ErrNoResponders) {
		err = jetstream.ErrJetStreamNotEnabled
	}
	if err != nil {
		return nil, fmt.Errorf("cannot list the streams of the NATS server: %w", err)
	}
	return streams, nil
}

// removeExpiredJobs deletes the streams of abandoned jobs, once their messages have expired.
func (e *endpoint) removeExpiredJobs(ctx context.Context) error {
	jobs, err := e.streams(ctx, jobPrefix)
	for _, info := range jobs {
		if info.State.Msgs == 0 && time.Since(info.Created) > keep {
			err = errors.Join(err, e.removeStream(ctx, info.Config.Name))
		}
	}
	return err
}

func (e *endpoint) removeStream(ctx context.Context, name string) error {
	err := e.js.DeleteStream(ctx, name)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return nil
	}
	return err
}
