package cluster

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// limitedServer runs a server with limits of its own and of its one account, as its
// configuration file would word them.
func limitedServer(t *testing.T, serverLimits, accountLimits string) string {
	options, err := server.ProcessConfigFile(write(t, fmt.Appendf(nil, `
		jetstream { limits { %s } }
		accounts { shared { jetstream { %s }, users: [{user: guest, password: guest}] } }
		no_auth_user: guest`, serverLimits, accountLimits)))
	require.NoError(t, err)
	return natsServer(t, *options)
}

func TestManyPlansFitWithinTheLimitsOfAnAccount(t *testing.T) {
	t.Parallel()
	f := town(t)
	for name, limits := range map[string][2]string{
		"max_consumers":         {"", "max_consumers: 2"},
		"max_streams":           {"", "max_streams: 2"},
		"max_request_batch":     {"max_request_batch: 3", "max_ack_pending: 4"},
		"max_bytes_required":    {"", "max_bytes_required: true, max_file: 10MB"},
		"disk_max_stream_bytes": {"", "max_bytes_required: true, disk_max_stream_bytes: 1MB"},
	} {
		t.Run(name, func(t *testing.T) {
			f, url := f.in(t), limitedServer(t, limits[0], limits[1])
			f.serve(f.graph, url)
			r := f.connect(f.whole, url)
			for seed := range uint64(4) {
				require.NoError(t, r.batch(r.pairs(rand.New(rand.NewPCG(seed, 1)), 10, 1000)))
			}
		})
	}
}

func TestResultsThatOutgrowTheStorageNameTheSetting(t *testing.T) {
	t.Parallel()
	f := town(t)
	sources, _ := f.list(200)
	for limits, setting := range map[string]string{
		"max_file: 64KB": `\(max_file\)`,
		"max_file: 256KB, max_bytes_required: true": "max_bytes_required",
	} {
		url := limitedServer(t, "", limits)
		f.serve(f.graph, url)
		client := start(t, "matrix", f.whole, "--sources", sources, "--targets", sources, "--nats", url, "--nats-timeout", long)
		assert.Regexp(t, setting+".*ppsp-pipe jobs", client.exits(1).stderr.String())
	}
}

func TestAnInterruptedJobThatBlocksTheNextCanBeListedAndCleared(t *testing.T) {
	t.Parallel()
	f, url := town(t), limitedServer(t, "", "max_streams: 2")
	pairs, _ := f.list(batchPairs)
	client, stuck := stalledBatch(f, url, pairs, long)
	jobs := func(args ...string) *process { return start(t, append([]string{"jobs", "--nats", url}, args...)...) }
	listed := regexp.MustCompile(`^job,state,started,bytes\n(\w+),running,\S+Z,[1-9]\d*\n$`).FindStringSubmatch(jobs().exits(0).stdout.String())
	require.NotNil(t, listed)
	name := listed[1]
	client.kill()
	stuck.kill()

	healthy := worker(t, f.whole, "--nats", url)
	next, want := f.list(5)
	assert.Regexp(t, `\(max_streams\); ppsp-pipe jobs`, start(t, "batch", f.whole, next, "--nats", url, "--nats-timeout", long).exits(1).stderr.String())
	assert.Contains(t, jobs().exits(0).stdout.String(), name+",interrupted,")
	assert.Contains(t, jobs("--clear", "other").exits(1).stderr.String(), `keeps no job "other"`)
	assert.Equal(t, "ppsp-pipe: removed job "+name+"\n", jobs("--clear").exits(0).stderr.String())
	assert.Equal(t, want, output(t, "batch", f.whole, next, "--nats", url))

	healthy.kill()
	assert.True(t, strings.HasSuffix(jobs("--clear").exits(0).stderr.String(), "have no worker: 1\n"))
}

func TestClearingLeavesARunningJob(t *testing.T) {
	t.Parallel()
	f, url := town(t), jetStreamServer(t)
	f.serve(f.graph, url)
	r := f.connect(f.whole, url)
	require.NoError(t, r.batch(r.pairs(rand.New(rand.NewPCG(1, 1)), 3, 6)))
	assert.Regexp(t, `^ppsp-pipe: kept job \w+, which is running\n$`, start(t, "jobs", "--clear", "--nats", url).exits(0).stderr.String())
}
