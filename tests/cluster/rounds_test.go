package cluster

import (
	"errors"
	"math/rand/v2"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/app/cluster"
	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
)

// weather repeats and delays the frames of the rounds, and may lose some. A seed
// decides the fate of the nth frame, though not which frame that is.
type weather struct {
	mutex   sync.Mutex
	random  *rand.Rand
	losses  int // the most that are still to come
	dropped int
}

func (w *weather) set(seed uint64, losses int) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.random, w.losses = rand.New(rand.NewPCG(seed, 0)), losses
}

func (w *weather) drops() int {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	return w.dropped
}

func (w *weather) rule(d *delivery) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if !d.isFrame() {
		d.pass()
		return
	}
	if w.losses > 0 && w.random.IntN(40) == 0 {
		w.losses, w.dropped = w.losses-1, w.dropped+1
		return
	}
	later := func(most time.Duration) { time.AfterFunc(time.Duration(w.random.Int64N(int64(most))), d.pass) }
	if w.random.IntN(4) == 0 {
		later(time.Millisecond)
	} else {
		d.pass()
	}
	if w.random.IntN(4) == 0 {
		later(20 * time.Millisecond) // Some rounds later, or after the task has ended.
	}
}

// stormyTown returns a graph whose workers, and any client at the URL, get their
// frames through the weather.
func stormyTown(t *testing.T) (*fixture, *weather, string) {
	f, w := town(t), new(weather)
	url := relay(t, natsServer(t, server.Options{MaxPayload: smallPayload}), w.rule)
	f.partWorkers(url)
	return f, w, url
}

func TestRepeatedAndReorderedMessagesChangeNoAnswer(t *testing.T) {
	t.Parallel()
	f, w, url := stormyTown(t)
	r := f.connect(f.index, url)
	for seed := range uint64(60) {
		w.set(seed, 0)
		require.NoError(t, r.batch(r.pairs(rand.New(rand.NewPCG(seed, 1)), 3, 4)), "seed %d", seed)
	}
}

func TestLostMessagesGiveTheRightAnswerOrAnError(t *testing.T) {
	t.Parallel()
	f, w, url := stormyTown(t)
	var reruns atomic.Int64
	config := cluster.Config{URL: url, Timeout: cluster.MinTimeout, Log: func(line string) {
		if strings.Contains(line, driver.ErrLost.Error()) {
			reruns.Add(1)
		}
	}}
	var r *remote
	require.Eventually(t, func() bool { r, _ = f.dial(open(t, f.index), config); return r != nil }, patience, time.Millisecond)
	defer func() { _, _ = r.client.Close(true), r.Close() }()

	// On a slow machine more seeds end in an error, so more are tried.
	var mended, failed int
	for seed := uint64(0); seed < 60 || mended < 10 || failed == 0; seed++ {
		require.Less(t, seed, uint64(2000), "%d answers after a loss, and %d errors", mended, failed)
		w.set(seed, 1+int(seed%4))
		dropped, before := w.drops(), reruns.Load()
		switch err := r.batch(r.pairs(rand.New(rand.NewPCG(seed, 1)), 2, 3)); {
		case err != nil:
			require.True(t, errors.Is(err, driver.ErrLost) || errors.Is(err, cluster.ErrNoWorker), "seed %d: %v", seed, err)
			failed++
		case w.drops() > dropped && reruns.Load() > before:
			mended++
		}
	}
	t.Logf("%d frames lost, %d answers after a loss, %d errors", w.drops(), mended, failed)
}

// stalledRounds starts a batch on a graph in parts, and returns once the worker
// with part 2 is stuck in it.
func stalledRounds(f *fixture, url, pairs string) (client, stuck *process) {
	gated, reached := gate(f.t, url, 50, (*delivery).isForWorker)
	worker(f.t, f.parts[0], "--nats", url)
	worker(f.t, f.parts[2], "--nats", url)
	stuck = worker(f.t, f.parts[1], "--nats", gated)
	client = start(f.t, "batch", f.index, pairs, "--nats", url, "--nats-timeout", brief)
	await(f.t, reached)
	return client, stuck
}

func TestAnotherWorkerTakesOverAKilledPart(t *testing.T) {
	t.Parallel()
	f, url := town(t), natsServer(t, server.Options{})
	pairs, want := f.list(30)
	client, stuck := stalledRounds(f, url, pairs)
	stuck.kill()
	worker(t, f.parts[1], "--nats", url)
	assert.Equal(t, want, client.exits(0).stdout.String())
}

func TestAKilledPartIsNamed(t *testing.T) {
	t.Parallel()
	f, url := town(t), natsServer(t, server.Options{})
	pairs, want := f.list(30)
	client, stuck := stalledRounds(f, url, pairs)
	stuck.kill()
	assert.Contains(t, client.exits(1).stderr.String(), "no worker answered for part 2 of 3")
	assert.True(t, strings.HasPrefix(want, client.stdout.String()), "what was written is right")
}

func TestRoundsOutliveAKilledServer(t *testing.T) {
	t.Parallel()
	f := town(t)
	pairs, want := f.list(30)
	embedding := worker(t, f.whole, "--embed", "--listen", "127.0.0.1:0")
	url := embedding.serverURL()
	client, _ := stalledRounds(f, url, pairs)
	embedding.kill()
	worker(t, f.whole, "--embed", "--listen", strings.TrimPrefix(url, "nats://"))
	assert.Equal(t, want, client.exits(0).stdout.String())
}

func TestWorkersDropTheTaskOfAKilledClient(t *testing.T) {
	t.Parallel()
	f, url := town(t), natsServer(t, server.Options{})
	workers := f.partWorkers(url)
	gated, reached := gate(t, url, 2*len(workers), (*delivery).isFrame) // The last report of round 2.
	client := start(t, "sssp", f.index, "700", "--nats", gated, "--nats-timeout", brief)
	await(t, reached)
	client.kill()
	for _, w := range workers {
		w.says("dropped a task, whose client was silent")
	}
}
