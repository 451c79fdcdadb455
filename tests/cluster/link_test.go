package cluster

import (
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

// throttle is a relay that delivers so many bytes a second, and counts them.
func throttle(t *testing.T, url string, rate int) (string, *atomic.Int64) {
	moved := new(atomic.Int64)
	return relay(t, url, func(d *delivery) {
		if d.isResult() {
			moved.Add(int64(len(d.payload)))
		}
		time.Sleep(time.Duration(len(d.payload)) * time.Second / time.Duration(rate))
		d.pass()
	}), moved
}

// The results are some hundreds of kilobytes, and take longer than the client's timeout.
func TestResultsCrossASlowLinkOnce(t *testing.T) {
	t.Parallel()
	f, url := town(t), jetStreamServer(t)
	f.serve(f.graph, url)
	ends, _ := f.list(300)
	call := []string{"matrix", f.whole, "--sources", ends, "--targets", ends, "--wide", "--index", "never"}
	want := output(t, call...)
	fast, needed := throttle(t, url, 1<<30)
	assert.Equal(t, want, output(t, append(call, "--nats", fast)...))
	slow, moved := throttle(t, url, int(needed.Load())/5)
	assert.Equal(t, want, output(t, append(call, "--nats", slow, "--nats-timeout", brief)...))
	assert.InEpsilon(t, needed.Load(), moved.Load(), 0.1)
}

func TestALostResultIsReadAgainAndNotSolvedAgain(t *testing.T) {
	t.Parallel()
	f, url := town(t), jetStreamServer(t)
	tapped, tickets := tap(t, url, (*delivery).isTicket)
	f.serve(f.graph, tapped)
	results := 0
	lossy := relay(t, url, func(d *delivery) {
		if d.isResult() {
			results++
		}
		if !d.isResult() || results != midBatch {
			d.pass()
		}
	})
	pairs, want := f.list(batchPairs)
	assert.Equal(t, want, output(t, "batch", f.whole, pairs, "--nats", lossy, "--method", "plain"))
	seen := map[string]bool{}
	for _, ticket := range tickets() {
		assert.False(t, seen[ticket.item()], "item %s was queued twice", ticket.item())
		seen[ticket.item()] = true
	}
	assert.Greater(t, len(seen), midBatch)
}
