package cluster

import (
	"path/filepath"
	"strconv"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go/micro"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/app/cluster/wire"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
)

func TestAClientSaysWhichWorkersItLacksOrRefuses(t *testing.T) {
	t.Parallel()
	f, url := town(t), jetStreamServer(t)
	heavier := gen.Road(40, 1)
	heavier.Weights[0]++
	other, halves := newFixture(t, built(t, heavier), 3), newFixture(t, f.graph, 2)
	worker(t, f.parts[1], "--nats", url)
	conn, _ := connect(t, url)
	next := strconv.Itoa(wire.Version + 1)
	_, err := micro.AddService(conn, micro.Config{Name: "ppsp-pipe", Version: next + ".0.0", Metadata: map[string]string{"name": "newer", "wire": next}})
	require.NoError(t, err)
	require.NoError(t, conn.Flush())

	clients := map[string]*process{}
	for want, call := range map[string][2]string{
		`no worker answered for this graph within 3s; start one with`:             {f.whole, jetStreamServer(t)},
		`no worker answered for part 1, 3 of 3 .*worker "newer" has wire version`: {f.index, url},
		`worker ".*cut.part2.ppsp" has a graph with fingerprint "\w+", not "\w+"`: {other.index, url},
		`has the graph "in 3 parts with blocks of \d+", not "in 2 parts`:          {halves.index, url},
		`has the graph "in 3 parts with blocks of \d+", not "whole"`:              {f.whole, url},
	} {
		clients[want] = start(t, "route", call[0], "45", "700", "--nats", call[1], "--nats-timeout", brief)
	}
	for want, client := range clients {
		assert.Regexp(t, want, client.exits(1).stderr.String())
		assert.Empty(t, client.stdout.String())
	}
}

func TestWrongFilesAndFlagsAreRefused(t *testing.T) {
	t.Parallel()
	f, url := town(t), natsServer(t, server.Options{})
	for _, c := range []struct {
		code int
		want string
		args []string
	}{
		{1, "holds no arcs; query it with --nats", []string{"route", f.index, "1", "2"}},
		{1, "only a worker can use it", []string{"route", f.parts[0], "1", "2"}},
		{1, "a client needs the index", []string{"route", f.parts[0], "1", "2", "--nats", url}},
		{1, "a worker needs one of the files", []string{"worker", f.index, "--nats", url}},
		{1, "needs a server with JetStream", []string{"worker", f.whole, "--nats", url}},
		{1, "jetstream not enabled", []string{"jobs", "--nats", url}},
		{1, "--nats-replicas needs a NATS cluster", []string{"worker", f.whole, "--embed", "--listen", "127.0.0.1:0", "--nats-replicas", "3"}},
		{2, "--verify needs the arcs", []string{"route", f.index, "1", "2", "--nats", url, "--verify"}},
		{2, "the parts of a graph do not keep", []string{"route", f.index, "1", "2", "--nats", url, "--algo", "astar"}},
		{2, "--close cannot be used with --nats", []string{"route", f.whole, "1", "2", "--nats", url, "--close", "closed.csv"}},
		{2, "--nats needs a URL", []string{"route", f.whole, "1", "2", "--nats", ""}},
		{2, "--store needs --embed", []string{"worker", f.whole, "--nats", url, "--store", t.TempDir()}},
		{2, "--parts needs an OUT that ends in .ppsp", []string{"convert", f.whole, f.whole + ".csv", "--parts", "2"}},
	} {
		assert.Contains(t, start(t, c.args...).exits(c.code).stderr.String(), c.want)
	}
}

func TestTurnRulesArePartOfAGraphAndAStoredIndexIsNot(t *testing.T) {
	t.Parallel()
	edges := write(t, []byte("source,target,weight\na,b,1\nb,c,1\na,c,5\n"))
	turns := write(t, []byte("from,via,to\na,b,c\n"))
	snapshot := filepath.Join(t.TempDir(), "graph.ppsp")
	output(t, "convert", edges, snapshot, "--turns", turns, "--index", "always")
	url := jetStreamServer(t)
	worker(t, snapshot, "--nats", url)
	unruly := start(t, "route", edges, "a", "c", "--nats", url, "--nats-timeout", brief)
	assert.Contains(t, output(t, "route", edges, "a", "c", "--nats", url, "--turns", turns), "a,c,5\n")
	assert.Contains(t, unruly.exits(1).stderr.String(), "has a graph with fingerprint")
}
