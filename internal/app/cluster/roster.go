package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/micro"

	"github.com/ppsp-pipe/ppsp/internal/app/cluster/wire"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// Workers are instances of a NATS service, and describe themselves in its
// metadata. Clients find them with the service protocol's ping.
const service = "ppsp-pipe"

// ErrNoWorker means that no worker answered for the graph, or for a part of it.
var ErrNoWorker = errors.New("no worker")

// workerID is what may stand in a subject as a worker's id.
var workerID = regexp.MustCompile(`^[0-9A-Za-z]{1,64}$`)

func workerSubject(id string) string { return "ppsp.worker." + id }

// metadata is how a worker describes itself.
func metadata(name string, p layout.Part) map[string]string {
	return map[string]string{
		"name": name, "wire": strconv.Itoa(wire.Version), "fingerprint": fmt.Sprintf("%016x", p.Fingerprint),
		"form": form(p), "graph": graphKey(p), "part": fmt.Sprint(p.Number),
	}
}

func form(p layout.Part) string {
	if p.Block == 0 {
		return "whole"
	}
	return fmt.Sprintf("in %d parts with blocks of %d", p.Count, p.Block)
}

// roster is the workers that have answered a client.
type roster struct {
	want      map[string]string
	workers   []string        // by shard; the first to answer for each
	all       map[string]bool // the ids of those that have the graph
	refused   map[string]bool // the reasons why others do not fit
	graphKeys map[string]bool // of both
}

func (r *roster) complete() bool { return !slices.Contains(r.workers, "") }

func (r *roster) add(data []byte) {
	var ping micro.Ping
	if json.Unmarshal(data, &ping) != nil || !workerID.MatchString(ping.ID) {
		return
	}
	r.graphKeys[ping.Metadata["graph"]] = true
	for _, field := range []struct{ key, has string }{
		{"wire", "wire version"}, {"fingerprint", "a graph with fingerprint"}, {"form", "the graph"},
	} {
		if got, want := ping.Metadata[field.key], r.want[field.key]; got != want {
			r.refused[fmt.Sprintf("worker %q has %s %q, not %q", ping.Metadata["name"], field.has, got, want)] = true
			return
		}
	}
	r.all[ping.ID] = true
	part, err := strconv.Atoi(ping.Metadata["part"])
	if err == nil && part >= 1 && part <= len(r.workers) && r.workers[part-1] == "" {
		r.workers[part-1] = ping.ID
	}
}

// maxReasons keeps an error readable on a server with many other workers.
const maxReasons = 8

func (r *roster) failure(timeout time.Duration) error {
	var missing []string
	for i, id := range r.workers {
		if id == "" {
			missing = append(missing, strconv.Itoa(i+1))
		}
	}
	what := "this graph"
	if len(r.workers) > 1 {
		what = fmt.Sprintf("part %s of %d", strings.Join(missing, ", "), len(r.workers))
	}
	reasons := slices.Sorted(maps.Keys(r.refused))
	if len(reasons) == 0 {
		reasons = []string{"start one with: ppsp-pipe worker GRAPH --nats URL"}
	}
	return fmt.Errorf("%w answered for %s within %v; %s", ErrNoWorker, what, timeout, strings.Join(reasons[:min(len(reasons), maxReasons)], "; "))
}

// find returns a live worker for each part, as soon as it has them all.
func (c *Client) find(ctx context.Context) ([]string, error) {
	r, err := c.ping(ctx, c.part, c.Timeout, (*roster).complete)
	switch {
	case err != nil:
		return nil, err
	case r.complete():
		return r.workers, nil
	case !c.conn.IsConnected():
		return nil, fmt.Errorf("the NATS server at %s has gone, and did not come back within %v", redact(c.URL), c.Timeout)
	}
	return nil, r.failure(c.Timeout)
}

// ping calls the workers again and again, until enough have answered or the time is up.
func (e *endpoint) ping(ctx context.Context, want layout.Part, wait time.Duration, enough func(*roster) bool) (*roster, error) {
	replies, sub, err := e.listen(e.conn.NewInbox())
	if err != nil {
		return nil, err
	}
	defer sub.Unsubscribe() //nolint:errcheck // It fails only on a closed connection.
	r := &roster{
		want: metadata("", want), workers: make([]string, want.Count),
		all: map[string]bool{}, refused: map[string]bool{}, graphKeys: map[string]bool{},
	}
	subject, _ := micro.ControlSubject(micro.PingVerb, service, "") // These arguments are valid.
	again := time.After(0)
	deadline := time.After(wait)
	for !enough(r) {
		select {
		case <-again:
			_ = e.conn.PublishRequest(subject, sub.Subject, nil) // A failure shows as silence.
			again = time.After(pause)
		case m := <-replies:
			r.add(m.Data)
		case <-deadline:
			return r, nil
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	return r, nil
}

// backlog is the most frames that wait for one task's goroutine. More are lost.
const backlog = 4096

// listen subscribes to a subject.
func (e *endpoint) listen(subject string) (<-chan *nats.Msg, *nats.Subscription, error) {
	messages := make(chan *nats.Msg, backlog)
	sub, err := e.conn.ChanSubscribe(subject, messages)
	return messages, sub, err
}
