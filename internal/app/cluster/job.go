package cluster

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"sync"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
)

// job is all the plans that one client puts on the work queue. It has the name
// of the first, and keeps every result until it is closed.
type job struct {
	client *Client
	store

	mutex      sync.Mutex
	name       string
	unfinished bool // some plan failed
}

// Extension lets pipeline.WithExtension take the job, which is a choice.Delegate.
func (*job) Extension() *driver.Extension { return new(driver.Extension) }

// run has the workers answer a plan's items.
func (j *job) run(ctx context.Context, p *plan) error {
	bodies := [][]byte{[]byte(j.graphKey)}
	for i := range p.items {
		bodies = append(bodies, p.items[i].body)
	}
	var err error
	p.address, err = j.admit(hashName(bodies...))
	if err == nil {
		err = p.finish(ctx)
	}
	j.mutex.Lock()
	defer j.mutex.Unlock()
	j.unfinished = j.unfinished || err != nil
	return err
}

// admit returns the address of a plan. The first plan names the job.
func (j *job) admit(plan string) (a address, err error) {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if j.name == "" {
		j.name = plan
		// A lost answer only makes the asker wait.
		_, err = j.conn.Subscribe(runningSubject(j.name), func(m *nats.Msg) { _ = m.Respond(nil) })
	}
	return address{job: j.name, plan: plan}, err
}

// hashName returns a name for some messages that may stand in a subject.
func hashName(bodies ...[]byte) string {
	const nameBytes = 12 // too many to be equal by chance
	sum := sha256.New()
	for _, body := range bodies {
		fmt.Fprintln(sum, len(body))
		sum.Write(body)
	}
	return fmt.Sprintf("%x", sum.Sum(nil)[:nameBytes])
}

// close takes the job's items off the queue and, if it is finished, its results
// off the server.
func (j *job) close(ctx context.Context, finished bool) error {
	if j.name == "" {
		return nil
	}
	err := j.retry(ctx, func() error {
		if err := j.withdrawTickets(ctx); err != nil || !finished || j.unfinished {
			return err
		}
		return errors.Join(j.removeStream(ctx, jobPrefix+j.name), j.removeExpiredJobs(ctx))
	})
	if err != nil {
		return fmt.Errorf("cannot remove job %s from the server, where it will expire: %w", j.name, err)
	}
	return nil
}

func (j *job) withdrawTickets(ctx context.Context) error {
	queue, err := j.js.Stream(ctx, queuePrefix+j.graphKey)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return nil
	}
	if err != nil {
		return err
	}
	return queue.Purge(ctx, jetstream.WithPurgeSubject(j.ticketSubject(address{job: j.name, plan: "*"}, "*")))
}
