package cluster

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/internal/app/cluster/wire"
	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
)

// maxItems is the most items that a plan is packed into: enough to keep many
// workers level, and few enough that the queue costs little.
const maxItems = 1024

// job is all the plans that one client puts on the work queue. It has the name
// of the first, and keeps every result until it is closed.
type job struct {
	*Client
	store store

	mutex  sync.Mutex
	name   string
	broken bool // some plan was not finished
}

func newJob(c *Client) (*job, error) {
	st, err := newStore(c.endpoint, graphKey(c.part))
	return &job{Client: c, store: st}, err
}

// Solve implements driver.TaskQueue.
func (j *job) Solve(ctx context.Context, work driver.Work) error {
	w, err := j.pack(work)
	if err == nil {
		err = j.finish(ctx, w)
	}
	j.mutex.Lock()
	defer j.mutex.Unlock()
	j.broken = j.broken || err != nil
	return err
}

// pack cuts a plan into items of consecutive tasks.
func (j *job) pack(work driver.Work) (*window, error) {
	w := &window{job: j, work: work}
	sum, size := sha256.New(), (work.Tasks+maxItems-1)/maxItems
	fmt.Fprintln(sum, j.store.graph)
	var custom bool
	for first := 0; first < work.Tasks; first += size {
		p, next := parcel{first: first, questions: make([]int, min(size, work.Tasks-first))}, first
		p.body = wire.Encode(func(c *wire.Coder) {
			codeItem(c, &work.MaxBytes, &p.questions, func(questions *int, c *wire.Coder) {
				task := work.Task(next)
				wire.Task(task, c)
				*questions, custom, next = task.Questions(), custom || task.Bound == algorithms.CustomBound, next+1
			})
		})
		sum.Write(p.body)
		w.parcels = append(w.parcels, p)
	}
	if custom {
		return nil, errCustomBound
	}
	name := fmt.Sprintf("%x", sum.Sum(nil)[:12])
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if j.name == "" {
		j.name = name
	}
	w.place, w.left = place{j.name, name}, len(w.parcels)
	return w, nil
}

// finish follows a window to its end, through failures of the server that are
// shorter than the timeout.
func (j *job) finish(ctx context.Context, w *window) error {
	for w.heard = time.Now(); w.left > 0; {
		err := w.attempt(ctx)
		if _, final := errors.AsType[finalError](err); final || ctx.Err() != nil {
			return cmp.Or(ctx.Err(), err)
		}
		if err == nil {
			continue
		}
		if w.failures++; w.failures > 1 && time.Since(w.heard) > j.Timeout {
			return fmt.Errorf("the work queue failed; run the same command to resume: %w", err)
		}
		_ = sleep(ctx, pause) // The next attempt looks at ctx.
	}
	return nil
}

// finalError is one that another attempt would not mend.
type finalError struct{ error }

func (e finalError) Unwrap() error { return e.error }

// close takes the job's items off the queue and, if it is finished, its results
// off the server.
func (j *job) close(ctx context.Context, finished bool) error {
	if j.name == "" {
		return nil
	}
	queue, err := j.store.openQueue(ctx)
	if err == nil {
		err = purge(ctx, queue, j.store.ticket(place{j.name, "*"}, "*"))
	}
	if err == nil && finished && !j.broken {
		err = errors.Join(j.store.remove(ctx, jobPrefix+j.name), j.store.sweep(ctx, time.Now().Add(-keep)))
	}
	if err != nil {
		return fmt.Errorf("cannot remove job %s from the server, where it will expire: %w", j.name, err)
	}
	return nil
}
