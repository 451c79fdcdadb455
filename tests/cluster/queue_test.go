package cluster

import (
	"strings"
	"testing"

	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	// A batch has batchPairs groups, and trouble comes at item midBatch.
	batchPairs, midBatch = 120, 40
	// brief is how soon a worker's item goes to another, and long is never.
	brief, long = "3s", "2m"
)

// stalledBatch starts a batch on one worker, and returns once that has finished
// some items and is stuck with another.
func stalledBatch(f *fixture, url, pairs, clientTimeout string) (client, stuck *process) {
	gated, reached := gate(f.t, url, midBatch, (*delivery).isTicket)
	stuck = worker(f.t, f.whole, "--nats", gated, "--workers", "1", "--nats-timeout", brief)
	client = start(f.t, "batch", f.whole, pairs, "--nats", url, "--nats-timeout", clientTimeout)
	await(f.t, reached)
	return client, stuck
}

func TestABatchOutlivesAKilledWorker(t *testing.T) {
	t.Parallel()
	f, url := town(t), jetStreamServer(t)
	pairs, want := f.list(batchPairs)
	client, stuck := stalledBatch(f, url, pairs, long)
	stuck.kill()
	worker(t, f.whole, "--nats", url, "--nats-timeout", brief)
	assert.Equal(t, want, client.exits(0).stdout.String())
	leavesNothing(t, url)
}

func TestABatchOutlivesAKilledServer(t *testing.T) {
	t.Parallel()
	for _, fate := range []string{"kept", "lost"} {
		t.Run("its store is "+fate, func(t *testing.T) {
			t.Parallel()
			f, store := town(t), t.TempDir()
			pairs, want := f.list(batchPairs)
			server := worker(t, f.parts[0], "--embed", "--listen", "127.0.0.1:0", "--store", store) // A part takes no items.
			url := server.serverURL()
			client, _ := stalledBatch(f, url, pairs, "15s")
			server.kill()
			if fate == "lost" {
				store = t.TempDir()
			}
			worker(t, f.parts[0], "--embed", "--listen", strings.TrimPrefix(url, "nats://"), "--store", store)
			assert.Equal(t, want, client.exits(0).stdout.String())
			assert.Contains(t, client.stderr.String(), "reconnected")
			leavesNothing(t, url)
		})
	}
}

func TestAClientResumesWithoutRedoingFinishedItems(t *testing.T) {
	t.Parallel()
	for name, stop := range map[string]func(*process){
		"killed":      (*process).kill,
		"interrupted": func(p *process) { p.interrupt(); p.exits(130) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			f, url := town(t), jetStreamServer(t)
			pairs, want := f.list(batchPairs)
			client, stuck := stalledBatch(f, url, pairs, long)
			stop(client)
			stuck.kill()
			assert.True(t, strings.HasPrefix(want, client.stdout.String()), "what was written is right")
			finished := finishedItems(t, url)
			require.NotEmpty(t, finished)

			tapped, tickets := tap(t, url, (*delivery).isTicket)
			worker(t, f.whole, "--nats", tapped, "--nats-timeout", brief)
			again := start(t, "batch", f.whole, pairs, "--nats", url).exits(0)
			assert.Equal(t, want, again.stdout.String())
			assert.Contains(t, again.stderr.String(), "resuming")
			require.NotEmpty(t, tickets())
			for _, ticket := range tickets() {
				assert.NotContains(t, finished, ticket.item())
			}
			leavesNothing(t, url)
		})
	}
}

// finishedItems returns the numbers of the one job's items that have a result.
func finishedItems(t *testing.T, url string) (items []string) {
	_, js := connect(t, url)
	name, err := js.StreamNameBySubject(t.Context(), "ppsp.job.>")
	require.NoError(t, err)
	stream, err := js.Stream(t.Context(), name)
	require.NoError(t, err)
	info, err := stream.Info(t.Context(), jetstream.WithSubjectFilter("ppsp.job.*.*.result.>"))
	require.NoError(t, err)
	for subject := range info.State.Subjects {
		items = append(items, strings.Split(subject, ".")[5])
	}
	return items
}

func TestABatchWhoseWorkersAreAllGoneFailsClearly(t *testing.T) {
	t.Parallel()
	f, url := town(t), jetStreamServer(t)
	pairs, want := f.list(batchPairs)
	client, _ := stalledBatch(f, url, pairs, brief)
	assert.Regexp(t, "no worker answered.*the same command will resume", client.exits(1).stderr.String())
	assert.True(t, strings.HasPrefix(want, client.stdout.String()), "what was written is right")
}

func TestClientsMayAskTheSameAtOnce(t *testing.T) {
	t.Parallel()
	f, url := town(t), jetStreamServer(t)
	pairs, want := f.list(batchPairs)
	workers := []*process{worker(t, f.whole, "--nats", url), worker(t, f.whole, "--nats", url)}
	first, second := start(t, "batch", f.whole, pairs, "--nats", url), start(t, "batch", f.whole, pairs, "--nats", url)
	assert.Equal(t, want, first.exits(0).stdout.String())
	assert.Equal(t, want, second.exits(0).stdout.String())
	leavesNothing(t, url)
	for _, w := range workers {
		w.interrupt()
		w.exits(0)
	}
}

func TestAWorkerWithTooLittleMemoryFailsAJobOnlyIfThereIsNoOther(t *testing.T) {
	t.Parallel()
	f, url := town(t), jetStreamServer(t)
	pairs, want := f.list(batchPairs)
	small := worker(t, f.whole, "--nats", url, "--max-memory", "1KiB", "--workers", "16", "--nats-timeout", brief)
	assert.Regexp(t, `work item \d+ of \d+ failed on every worker.*more memory than its limit`,
		start(t, "batch", f.whole, pairs, "--nats", url, "--nats-timeout", brief).exits(1).stderr.String())

	small.kill()
	worker(t, f.whole, "--nats", url, "--max-memory", "1KiB", "--workers", "16")
	client := start(t, "batch", f.whole, pairs, "--nats", url)
	client.says("left to other workers.*more memory than its limit")
	worker(t, f.whole, "--nats", url, "--workers", "1")
	assert.Equal(t, want, client.exits(0).stdout.String())
	leavesNothing(t, url)
}

func TestTheClientsOwnMemoryLimitFailsAJobAtOnce(t *testing.T) {
	t.Parallel()
	f, url := town(t), jetStreamServer(t)
	f.serve(f.graph, url)
	pairs, _ := f.list(4)
	client := start(t, "batch", f.whole, pairs, "--nats", url, "--nats-timeout", long, "--max-memory", "1KiB")
	assert.Regexp(t, "was given up.*more memory than its limit of 1024", client.exits(1).stderr.String())
}

func TestAGroupThatNoWorkerSurvivesIsReported(t *testing.T) {
	t.Parallel()
	f, url := town(t), jetStreamServer(t)
	pairs, _ := f.list(4)
	conn, _ := connect(t, url)
	deaths := 0
	deadly := relay(t, url, func(d *delivery) {
		if d.isTicket() && d.item() == "1" && deaths < 5 {
			deaths++
			assert.NoError(t, conn.Publish(d.reply, []byte("-NAK"))) // As a worker's silence does, but at once.
		} else {
			d.pass()
		}
	})
	worker(t, f.whole, "--nats", deadly, "--workers", "8")
	assert.Regexp(t, `work item 2 of \d was given up.*its workers died or fell silent 5 times`, start(t, "batch", f.whole, pairs, "--nats", url).exits(1).stderr.String())
}
