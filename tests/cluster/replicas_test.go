package cluster

import (
	"context"
	"fmt"
	"net"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// nodeArgument makes the test program a NATS server, which a test can kill outright.
const nodeArgument = "nats-node"

func runNode(configuration string) {
	options := must(server.ProcessConfigFile(configuration))
	options.NoSigs = true
	s := must(server.NewServer(options))
	s.Start()
	if !s.ReadyForConnections(patience) {
		panic("the node did not start")
	}
	fmt.Fprintln(os.Stderr, s.ClientURL(), "is ready")
	s.WaitForShutdown()
}

// natsCluster starts three servers on loopback, and returns them by name.
func natsCluster(t *testing.T) map[string]*process {
	var routes []string
	var listeners []net.Listener
	for range 3 {
		listener := must(net.Listen("tcp", "127.0.0.1:0"))
		listeners = append(listeners, listener)
		routes = append(routes, fmt.Sprintf(`"nats://%s"`, listener.Addr()))
	}
	nodes := map[string]*process{}
	for i, listener := range listeners {
		name := fmt.Sprint("node", i)
		require.NoError(t, listener.Close())
		// With no_advertise, clients go only to the addresses that they were given.
		nodes[name] = startProgram(t, must(os.Executable()), nodeArgument, write(t, fmt.Appendf(nil, `
			server_name: %s, host: 127.0.0.1, port: -1
			jetstream { store_dir: %q }
			cluster { name: test, listen: %q, no_advertise: true, routes: [%s] }`,
			name, t.TempDir(), listener.Addr(), strings.Join(routes, ","))))
	}
	return nodes
}

func TestABatchOutlivesTheLeaderOfItsReplicas(t *testing.T) {
	t.Parallel()
	f, nodes := town(t), natsCluster(t)
	var urls, held []string
	var tickets atomic.Int64
	reached, killed := make(chan struct{}), make(chan struct{})
	resume := sync.OnceFunc(func() { close(killed) })
	defer resume()
	for _, node := range nodes {
		urls = append(urls, node.serverURL())
		held = append(held, relay(t, node.serverURL(), func(d *delivery) {
			if d.isTicket() && tickets.Add(1) == midBatch {
				close(reached)
				<-killed
			}
			d.pass()
		}))
	}
	_, js := connect(t, urls[0])
	require.Eventually(t, func() bool { return formed(t, js) }, patience, 50*time.Millisecond)
	worker(t, f.whole, "--nats", strings.Join(held, ","), "--nats-replicas", "3", "--workers", "2")
	pairs, want := f.list(batchPairs)
	client := start(t, "batch", f.whole, pairs, "--nats", strings.Join(urls, ","))

	await(t, reached)
	job := must(js.Stream(t.Context(), must(js.StreamNameBySubject(t.Context(), "ppsp.job.>")))).CachedInfo()
	assert.Equal(t, 3, job.Config.Replicas)
	nodes[job.Cluster.Leader].kill()
	resume()
	assert.Equal(t, want, client.exits(0).stdout.String())

	next, want := f.list(5)
	assert.Equal(t, want, output(t, "batch", f.whole, next, "--nats", strings.Join(urls, ",")), "a new job starts on the two that are left")
}

// formed reports whether the cluster can place three replicas.
func formed(t *testing.T, js jetstream.JetStream) bool {
	ctx, cancel := context.WithTimeout(t.Context(), time.Second)
	defer cancel()
	_, err := js.CreateStream(ctx, jetstream.StreamConfig{Name: "probe", Replicas: 3})
	return err == nil
}
