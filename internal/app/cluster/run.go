package cluster

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/cluster/wire"
	"github.com/ppsp-pipe/ppsp/messages"
	"github.com/ppsp-pipe/ppsp/shard"
)

const (
	// pagesAtOnce is the most harvested pages that all the shards send in one
	// exchange: 17 MB at worst, well within what a server holds for a reader.
	pagesAtOnce = 4096
	// maxLease bounds how long a client can have a silent task kept.
	maxLease = time.Hour
)

// run is a worker's side of one task's rounds. Its goroutine owns all but
// the channel.
type run struct {
	*Worker
	id       uint64
	arrivals chan *arrival
	lease    time.Duration

	start   *start
	machine *shard.Shard
	client  string // where reports go
	pages   []messages.Page

	round  uint32 // the next to play
	pieces assembler
	orders *orders          // of that round, once they have come
	mail   map[label][]byte // batches of that round and the one before
}

type arrival struct {
	frame
	reply string
}

func newRun(w *Worker, id uint64) *run {
	return &run{
		Worker: w, id: id, arrivals: make(chan *arrival, backlog), lease: w.Timeout,
		round: 1, pieces: assembler{}, mail: map[label][]byte{},
	}
}

// serve plays rounds until the client ends the task or falls silent.
func (r *run) serve(ctx context.Context) {
	if err := guard(func() error { return r.follow(ctx) }); err != nil {
		r.refuse(r.client, label{task: r.id, round: r.round}, err)
	} else if r.machine != nil { // After an error it may be in disorder.
		r.machine.Clear()
		r.shards.Put(r.machine)
	}
}

func (r *run) follow(ctx context.Context) error {
	silence := time.NewTimer(r.lease)
	defer silence.Stop()
	for {
		select {
		case a := <-r.arrivals:
			if a.kind == kindEnd {
				return nil
			}
			if err := r.receive(a); err != nil {
				return err
			}
			silence.Reset(r.lease)
		case <-silence.C:
			if r.start != nil {
				r.logf("dropped a task, whose client was silent for %v", r.lease)
			}
			return nil
		case <-ctx.Done():
			return nil
		}
	}
}

// receive takes one frame, and plays the round if nothing more is due. Another
// shard may be one round ahead, never two. Anything older is a repeat.
func (r *run) receive(a *arrival) error {
	isOrder := a.kind == kindOrder && a.round == r.round && r.orders == nil
	isBatch := a.kind == kindBatch && (a.round == r.round || a.round == r.round-1)
	if !isOrder && !isBatch {
		return nil
	}
	body, complete := r.pieces.add(a.frame)
	switch {
	case !complete:
		return nil
	case isBatch:
		r.mail[a.label] = body
	default:
		r.client, r.orders = a.reply, &orders{}
		if err := wire.Decode(body, r.orders.code); err != nil {
			return err
		}
	}
	if r.orders == nil || !every(r.orders.senders, func(from uint32) bool { return r.mail[r.letter(from)] != nil }) {
		return nil
	}
	return r.play()
}

// letter returns the label of the batch that a shard sent in the last round.
func (r *run) letter(from uint32) label {
	return label{kindBatch, uint16(from), r.id, r.round - 1}
}

func (r *run) play() (err error) {
	if r.round == 1 {
		if err := r.begin(r.orders.start); err != nil {
			return err
		}
	}
	var answer receipt
	if order := r.orders.order; order != nil {
		if answer, err = r.search(order); err != nil {
			return err
		}
	}
	n := min(len(r.pages), pagesAtOnce/int(r.part.Count))
	answer.report.Pages = slices.Clone(r.pages[:n])
	clear(r.pages[:n])
	r.pages, answer.morePages = r.pages[n:], n < len(r.pages)
	for i := range answer.report.Pages {
		r.nameEdges(&answer.report.Pages[i])
	}
	if err := r.send(r.client, "", r.own(kindReport), wire.Encode(answer.code)); err != nil {
		return err
	}
	for l := range r.mail {
		if l.round < r.round {
			delete(r.mail, l)
		}
	}
	r.round, r.orders = r.round+1, nil
	return nil
}

func (r *run) own(k kind) label { return label{k, uint16(r.shard()), r.id, r.round} }

func (r *run) begin(start *start) error {
	if start == nil {
		return fmt.Errorf("%w: the first order has no task", wire.ErrMalformed)
	}
	if key := graphKey(r.part); start.graph != key {
		return fmt.Errorf("the client has graph %q, and this worker has %q", start.graph, key)
	}
	team := len(start.workers) == int(r.part.Count) && every(start.workers, workerID.MatchString)
	if err := cmp.Or(valid(team, "the list of workers"), checkTask(&start.task, r.layout)); err != nil {
		return err
	}
	// The client waits its timeout for the slowest shard, and then says so.
	r.start, r.lease = start, 2*min(start.timeout, maxLease/2)
	r.machine = r.shards.Get().(*shard.Shard)
	r.machine.Start(r.graph, &start.task)
	return nil
}

// search runs the shard for a round, and sends its batches.
func (r *run) search(order *messages.Order) (answer receipt, err error) {
	inbox, err := r.inbox()
	if err = cmp.Or(err, checkOrder(order, &r.start.task, r.layout)); err != nil {
		return answer, err
	}
	report, sent := r.machine.Round(order, inbox)
	answer.report = *report
	r.pages = append(r.pages, answer.report.Pages...)
	for _, batch := range sent {
		to := batch.To()
		answer.receivers = append(answer.receivers, uint32(to))
		if err := r.send(workerSubject(r.start.workers[to]), "", r.own(kindBatch), wire.Encode(func(c *wire.Coder) { wire.Batch(batch, c) })); err != nil {
			return answer, err
		}
	}
	return answer, r.checkMemory(answer.report.Bytes, 0)
}

func (r *run) inbox() ([]*messages.Batch, error) {
	owned := func(v uint32) bool { return r.partition.Owner(graph.Vertex(r.layout.Ref(v))) == r.shard() }
	inbox := make([]*messages.Batch, len(r.orders.senders))
	for i, from := range r.orders.senders {
		batch := &messages.Batch{}
		if err := wire.Decode(r.mail[r.letter(from)], func(c *wire.Coder) { wire.Batch(batch, c) }); err != nil {
			return nil, err
		}
		if err := checkBatch(batch, &r.start.task, owned, r.layout); err != nil {
			return nil, err
		}
		inbox[i] = batch
	}
	return inbox, nil
}

// nameEdges fills in a page's Edges, since the client may have no arcs.
func (r *run) nameEdges(p *messages.Page) {
	if p.Parents == nil {
		return
	}
	p.Edges = new([messages.PageSize]uint32)
	reverse := r.layout.Arcs(!r.start.task.Searches[p.Search].Backward)
	for v := p.First; v < p.First+p.Count; v++ {
		if at := uint8(v); !math.IsInf(p.Labels[at].Distance(), 1) {
			p.Edges[at], _ = reverse.Lightest(v, p.Parents[at])
		}
	}
}
