package shard

import (
	"github.com/ppsp-pipe/ppsp/internal/engine/labels"
	"github.com/ppsp-pipe/ppsp/messages"
)

// offer adds one offer to the pass, after a flush if the pass is full.
func (s *search) offer(p *pass, v, parent uint32, distance float64) {
	if p.offerCount >= maxOffers {
		s.flush(p)
	}
	p.offers[p.offerCount] = messages.Relaxation{Vertex: v, Parent: parent, Distance: distance}
	p.offerCount++
}

// flush is the second half of the scan loop: it relaxes the pass's offers, checks
// the new labels for meetings, and queues them. The offers may come from arcs,
// roots or messages. It returns how many scanned vertices they improved.
func (s *search) flush(p *pass) (rescans int) {
	wins, sum := s.relax(p, 0)
	if p.unpagedCount > 0 {
		p.offerCount = int(wins)
		s.routeUnpaged(p)
		var more tally
		wins, more = s.relax(p, wins)
		sum += more
	}
	won := p.offers[:wins]
	p.offerCount = 0
	p.rescans += sum.rescans()
	s.labels.Wrote(won)

	if sum.watched() {
		if s.shard.concurrentSides {
			s.postponed = append(s.postponed, won...)
		} else {
			s.checkMeetings(won)
		}
	}
	if s.hasPotential() {
		s.addPotentials(p, won)
	}
	s.queue.PushAll(won, s.step.Stop)
	return sum.rescans()
}

// tally is two counts in one word, since relax has no register for a second: the
// rescans, plus labels.Watched for each offer to a watched page.
type tally uint64

func (t tally) rescans() int  { return int(t % labels.Watched) }
func (t tally) watched() bool { return t >= labels.Watched }

// relax applies the offers from number first on. Those that lower a label are moved
// up to follow the first ones, and it returns where they end. Those whose vertex has
// no page go to p.unpaged.
//
// Whether an offer wins is a coin toss to the processor, so the loop does not branch
// on it. It always copies the offer and writes the label, and a mask decides whether
// that changes anything. It makes no call, so that its values stay in registers.
func (s *search) relax(p *pass, first uint) (wins uint, sum tally) {
	index := s.labels.Index()
	wins = first
	for i := first; i < uint(p.offerCount); i++ {
		offer := &p.offers[i%maxOffers]
		page := index.Page(offer.Vertex)
		if page == nil {
			p.unpaged[uint(p.unpagedCount)%maxOffers] = *offer
			p.unpagedCount++
			continue
		}
		label := &page.Labels[uint8(offer.Vertex)]
		offered := labels.Of(offer.Distance)
		p.offers[wins%maxOffers] = *offer
		old := *label
		// The sign of the difference, in every bit: all ones if the offer is lower, else 0.
		lower := labels.Label(int64(offered-old&^labels.Scanned) >> 63)
		*label = old ^ (old^offered)&lower // offered if it is lower, else old
		wins -= uint(lower)                // All ones is -1.
		rescan := (old & lower) / labels.Scanned
		sum += tally(rescan) + tally(page.Watch)
	}
	return wins, sum
}

// routeUnpaged sends away the unpaged offers that are for other shards. For the
// others it opens pages, and adds them to the offers again.
func (s *search) routeUnpaged(p *pass) {
	config := &s.shard.config
	for _, offer := range p.unpaged[:p.unpagedCount] {
		if s.labels.Page(offer.Vertex) == nil {
			if owner := config.Partition.owner(offer.Vertex); owner != config.Number {
				s.send(owner, offer)
				continue
			}
			s.openPage(offer.Vertex)
		}
		p.offers[p.offerCount] = offer
		p.offerCount++
	}
	p.unpagedCount = 0
}
