package cluster

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/cluster/wire"
	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
	"github.com/ppsp-pipe/ppsp/messages"
	"github.com/ppsp-pipe/ppsp/shard"
)

const (
	// pagesAtOnce is the most exported pages that all the shards send in one
	// exchange: 17 MB at worst, well within what a server holds for a reader.
	pagesAtOnce = 4096
	// maxLease bounds how long a client can have a silent task kept.
	maxLease = time.Hour
)

// run is a worker's side of one task's rounds. Its goroutine owns all but
// the channel.
type run struct {
	*shardHost
	id       uint64
	arrivals chan *arrival
	lease    time.Duration // the silence after which the task is dropped

	task    *algorithms.Task // nil before the first round
	workers []string         // by shard
	shard   *shard.Shard
	client  string          // where replies go
	pages   []messages.Page // exported, and not yet sent

	round   uint32 // the next to play
	pieces  assembler
	request *wire.RoundRequest // of that round, once it has come
	batches map[header][]byte  // of that round and the one before
}

type arrival struct {
	frame
	reply string
}

func newRun(h *shardHost, id uint64) *run {
	return &run{
		shardHost: h, id: id, arrivals: make(chan *arrival, backlog), lease: h.Timeout,
		round: 1, pieces: assembler{}, batches: map[header][]byte{},
	}
}

// serve plays rounds until the client ends the task or falls silent.
func (r *run) serve(ctx context.Context) {
	err := guard(func() error { return r.follow(ctx) })
	switch {
	case err != nil: // The shard may be in disorder, so it is not kept.
		r.refuse(r.client, header{task: r.id, round: r.round}, err)
	case r.shard != nil:
		r.shard.Clear()
		r.idle.Put(r.shard)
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
			if r.task != nil {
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
	isRequest := a.kind == kindRequest && a.round == r.round && r.request == nil
	isBatch := a.kind == kindBatch && (a.round == r.round || a.round == r.round-1)
	if !isRequest && !isBatch {
		return nil
	}
	body, complete := r.pieces.add(a.frame)
	switch {
	case !complete:
		return nil
	case isBatch:
		r.batches[a.header] = body
	default:
		r.client = a.reply
		r.request = new(wire.RoundRequest)
		if err := wire.Unmarshal(body, r.request); err != nil {
			return err
		}
	}
	if r.request == nil || !every(r.request.Senders, func(from uint32) bool { return r.batchFrom(from) != nil }) {
		return nil
	}
	return r.play()
}

// batchFrom returns the batch that a shard sent in the last round, or nil.
func (r *run) batchFrom(shard uint32) []byte {
	return r.batches[header{kind: kindBatch, from: uint16(shard), task: r.id, round: r.round - 1}]
}

func (r *run) play() (err error) {
	if r.round == 1 {
		if err := r.begin(r.request.Start); err != nil {
			return err
		}
	}
	var report messages.Report
	reply := new(wire.RoundReply)
	if r.request.Order != nil {
		report, reply.Receivers, err = r.search(r.request.Order.Decode())
		if err != nil {
			return err
		}
	}
	r.pages = append(r.pages, report.Pages...)
	report.Pages = r.takePages()
	reply.Report = wire.EncodeReport(&report)
	reply.MorePages = len(r.pages) > 0
	if err := r.send(r.client, "", r.ownHeader(kindReply), wire.Marshal(reply)); err != nil {
		return err
	}
	maps.DeleteFunc(r.batches, func(h header, _ []byte) bool { return h.round < r.round })
	r.round++
	r.request = nil
	return nil
}

// takePages returns this shard's share of the pages of one exchange.
func (r *run) takePages() []messages.Page {
	count := min(len(r.pages), pagesAtOnce/len(r.workers))
	pages := slices.Clone(r.pages[:count])
	clear(r.pages[:count])
	r.pages = r.pages[count:]
	for i := range pages {
		r.nameEdges(&pages[i])
	}
	return pages
}

func (r *run) ownHeader(k kind) header {
	return header{kind: k, from: uint16(r.number), task: r.id, round: r.round}
}

func (r *run) begin(start *wire.Start) error {
	task, err := start.GetTask().Decode()
	if err != nil {
		return err
	}
	part := r.layout.Part
	if key := graphKey(part); start.GraphKey != key {
		return fmt.Errorf("the client has graph %q, and this worker has %q", start.GraphKey, key)
	}
	validTeam := len(start.Workers) == int(part.Count) && every(start.Workers, workerID.MatchString)
	if err := cmp.Or(valid(validTeam, "the list of workers"), checkTask(task, r.layout)); err != nil {
		return err
	}
	r.task = task
	r.workers = start.Workers
	// The client may wait a whole timeout for the slowest shard before it speaks again.
	r.lease = 2 * min(time.Duration(start.TimeoutNanoseconds), maxLease/2)
	r.shard = r.idle.Get().(*shard.Shard)
	r.shard.Start(r.graph, task)
	return nil
}

// search runs the shard for a round, and sends its batches.
func (r *run) search(order *messages.Order) (_ messages.Report, receivers []uint32, err error) {
	inbox, err := r.inbox()
	if err := cmp.Or(err, checkOrder(order, r.task, r.layout)); err != nil {
		return messages.Report{}, nil, err
	}
	report, sent := r.shard.Round(order, inbox)
	if r.maxBytes > 0 && report.Bytes > r.maxBytes {
		return messages.Report{}, nil, fmt.Errorf("%w of %d bytes", driver.ErrMemory, r.maxBytes)
	}
	for _, batch := range sent {
		receivers = append(receivers, uint32(batch.To()))
		body := wire.Marshal(wire.EncodeBatch(batch))
		if err := r.send(workerSubject(r.workers[batch.To()]), "", r.ownHeader(kindBatch), body); err != nil {
			return messages.Report{}, nil, err
		}
	}
	return *report, receivers, nil
}

func (r *run) inbox() ([]*messages.Batch, error) {
	senders := r.request.Senders
	if err := valid(len(senders) <= len(r.workers), "the number of senders"); err != nil {
		return nil, err
	}
	owned := func(v uint32) bool { return r.partition.Owner(graph.Vertex(r.layout.Ref(v))) == r.number }
	inbox := make([]*messages.Batch, len(senders))
	for i, from := range senders {
		var m wire.Batch
		if err := wire.Unmarshal(r.batchFrom(from), &m); err != nil {
			return nil, err
		}
		batch, err := m.Decode()
		if err != nil {
			return nil, err
		}
		if err := checkBatch(batch, r.task, owned, r.layout); err != nil {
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
	reverse := r.layout.Arcs(!r.task.Searches[p.Search].Backward)
	for v := p.First; v < p.First+p.Count; v++ {
		if at := uint8(v); !math.IsInf(p.Labels[at].Distance(), 1) {
			p.Edges[at], _ = reverse.Lightest(v, p.Parents[at])
		}
	}
}
