package pipeline

import (
	"slices"
	"strings"
	"time"

	"github.com/puzpuzpuz/xsync/v3"

	"github.com/ppsp-pipe/ppsp/coordinator"
)

// Stats is the work that queries took.
type Stats struct {
	// Algorithm names the algorithms and batch methods that ran, and the indexes that
	// answered, joined by "+".
	Algorithm       string
	Rounds          int64
	VerticesScanned int64
	ArcsRelaxed     int64
	Messages        int64         // relaxations that crossed from one shard to another
	IndexTime       time.Duration // spent building an index
}

// Stats returns the work of all the engine's finished queries, without
// Algorithm.
func (e *Engine) Stats() Stats {
	t := &e.totals
	return Stats{
		Rounds: t.rounds.Value(), VerticesScanned: t.scanned.Value(),
		ArcsRelaxed: t.relaxed.Value(), Messages: t.messages.Value(), IndexTime: e.keeper.BuildTime(),
	}
}

func (s *Stats) add(algorithm string, c coordinator.Counts) {
	for name := range strings.SplitSeq(algorithm, "+") {
		if s.Algorithm == "" {
			s.Algorithm = name
		} else if name != "" && name != s.Algorithm && !slices.Contains(strings.Split(s.Algorithm, "+"), name) {
			s.Algorithm += "+" + name
		}
	}
	s.Rounds += c.Rounds
	s.VerticesScanned += c.Scanned
	s.ArcsRelaxed += c.Relaxed
	s.Messages += c.Messages
}

// totals is striped, so queries on different cores do not contend for it.
type totals struct{ rounds, scanned, relaxed, messages *xsync.Counter }

func newTotals() totals {
	return totals{xsync.NewCounter(), xsync.NewCounter(), xsync.NewCounter(), xsync.NewCounter()}
}

func (t *totals) add(c coordinator.Counts) {
	t.rounds.Add(c.Rounds)
	t.scanned.Add(c.Scanned)
	t.relaxed.Add(c.Relaxed)
	t.messages.Add(c.Messages)
}
