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

func card(name string, p layout.Part) map[string]string {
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
	want    map[string]string
	workers []string        // by shard; the first to answer for each
	refused map[string]bool // reasons
}

func (r *roster) add(data []byte) {
	var ping micro.Ping
	if json.Unmarshal(data, &ping) != nil || !workerID.MatchString(ping.ID) {
		return
	}
	for _, field := range []struct{ key, has string }{
		{"wire", "wire version"}, {"fingerprint", "a graph with fingerprint"}, {"form", "the graph"},
	} {
		if got, want := ping.Metadata[field.key], r.want[field.key]; got != want {
			r.refused[fmt.Sprintf("worker %q has %s %q, not %q", ping.Metadata["name"], field.has, got, want)] = true
			return
		}
	}
	if n, err := strconv.Atoi(ping.Metadata["part"]); err == nil && n >= 1 && n <= len(r.workers) && r.workers[n-1] == "" {
		r.workers[n-1] = ping.ID
	}
}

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
	return fmt.Errorf("%w answered for %s within %v; %s", ErrNoWorker, what, timeout, strings.Join(reasons[:min(len(reasons), 8)], "; "))
}

// find returns a live worker for each part, as soon as it has them all.
func (c *Client) find(ctx context.Context) ([]string, error) {
	replies, sub, err := c.listen()
	if err != nil {
		return nil, err
	}
	defer sub.Unsubscribe() //nolint:errcheck // It fails only on a closed connection.
	r := roster{want: card("", c.part), workers: make([]string, c.part.Count), refused: map[string]bool{}}
	subject, _ := micro.ControlSubject(micro.PingVerb, service, "") // These arguments are valid.
	again, deadline := time.After(0), time.After(c.Timeout)
	for slices.Contains(r.workers, "") {
		select {
		case <-again:
			_ = c.conn.PublishRequest(subject, sub.Subject, nil) // A failure shows as silence.
			again = time.After(pause)
		case m := <-replies:
			r.add(m.Data)
		case <-deadline:
			if !c.conn.IsConnected() {
				return nil, fmt.Errorf("the NATS server at %s has gone, and did not come back within %v", redact(c.URL), c.Timeout)
			}
			return nil, r.failure(c.Timeout)
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	return r.workers, nil
}

// backlog is the most frames that wait for one task's goroutine. More are lost.
const backlog = 4096

// listen subscribes to a new inbox.
func (c *Client) listen() (<-chan *nats.Msg, *nats.Subscription, error) {
	replies := make(chan *nats.Msg, backlog)
	sub, err := c.conn.ChanSubscribe(c.conn.NewInbox(), replies)
	return replies, sub, err
}
