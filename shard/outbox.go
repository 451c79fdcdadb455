package shard

import "github.com/ppsp-pipe/ppsp/messages"

// send applies the prune rule of the shard boundary: an offer is dropped only if it
// is too long for every open pair. Step.Stop, which is lower, must not drop it: the
// receiver may hold the other search's label, and the two would never meet.
func (s *search) send(to int, offer messages.Relaxation) {
	if offer.Distance >= s.step.MuMax || s.filter.repeats(offer) {
		return
	}
	s.runner.outbox.add(to, s.number, offer)
	s.progress.Sent++
	s.filter.countSent()
}

// outbox is a runner's outgoing batches. It has two sets, since receivers read
// those of one round while the next round fills the other.
type outbox struct {
	from              int
	current, previous batchSet
}

type batchSet struct {
	byReceiver []*messages.Batch // nil until first needed
	filled     []*messages.Batch // those that are not empty
}

func newOutbox(from, shards int) outbox {
	return outbox{
		from:     from,
		current:  batchSet{byReceiver: make([]*messages.Batch, shards)},
		previous: batchSet{byReceiver: make([]*messages.Batch, shards)},
	}
}

func (o *outbox) beginRound() {
	o.current, o.previous = o.previous, o.current
	for _, batch := range o.current.filled {
		batch.Items = batch.Items[:0]
		batch.Runs = batch.Runs[:0]
	}
	o.current.filled = o.current.filled[:0]
}

func (o *outbox) sent() []*messages.Batch { return o.current.filled }

func (o *outbox) add(to int, search uint32, offer messages.Relaxation) {
	batch := o.current.byReceiver[to]
	if batch == nil {
		batch = &messages.Batch{Sender: o.from, Receiver: to}
		o.current.byReceiver[to] = batch
	}
	if len(batch.Runs) == 0 {
		o.current.filled = append(o.current.filled, batch)
	}
	if len(batch.Runs) == 0 || batch.Runs[len(batch.Runs)-1].Search != search {
		batch.Runs = append(batch.Runs, messages.Run{Search: search})
	}
	batch.Items = append(batch.Items, offer)
	batch.Runs[len(batch.Runs)-1].End = uint32(len(batch.Items))
}

const (
	// filterSize is how many vertices a senderFilter covers. A graph with hubs is
	// numbered by degree, so these first ones have most of the arcs.
	filterSize = 1 << 16
	// filterDelay is how many messages a search sends before it fills a filter, so
	// that a short search does not pay for one.
	filterDelay = filterSize / 16
)

// senderFilter drops an offer that is no better than one that the search has
// already sent to the same hub.
type senderFilter struct {
	delay int       // messages until it starts; 0 if it never will, or has
	best  []float64 // by vertex; empty until it starts
}

func (f *senderFilter) start(enabled bool) {
	f.best = f.best[:0]
	f.delay = 0
	if enabled {
		f.delay = filterDelay
	}
}

func (f *senderFilter) countSent() {
	if f.delay == 0 {
		return
	}
	f.delay--
	for f.delay == 0 && len(f.best) < filterSize {
		f.best = append(f.best, inf)
	}
}

// repeats reports whether to drop an offer, and remembers it if not.
func (f *senderFilter) repeats(offer messages.Relaxation) bool {
	if uint(offer.Vertex) >= uint(len(f.best)) {
		return false
	}
	best := f.best[offer.Vertex]
	f.best[offer.Vertex] = min(best, offer.Distance)
	return offer.Distance >= best
}
