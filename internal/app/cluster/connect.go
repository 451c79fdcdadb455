// Package cluster runs queries on workers that are joined by NATS.
//
// Workers that hold a whole graph take a batch's tasks from a JetStream work
// queue (job.go, queue.go). Workers that hold a part each run one shard of
// every task, under the client's coordinator (link.go, run.go); a worker
// with the whole graph does that too, as part 1 of 1. Either way the client is
// an ordinary pipeline.Engine, whose queries have Client.Option.
//
// A Client is safe for concurrent use.
package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
)

// The Timeout of a Config that gives none, and the least that makes sense.
const (
	DefaultTimeout = 10 * time.Second
	MinTimeout     = 100 * time.Millisecond
)

// pause is the wait before something that failed is tried again.
const pause = 100 * time.Millisecond

// Config says how to reach the NATS server.
type Config struct {
	// URL is one or more, with commas. It may hold a user and password, or a token.
	URL string
	// Paths of a credentials file, and of PEM files for TLS.
	Credentials, CA, Certificate, Key string
	// Timeout is how long a server, a worker or a client may be silent before it
	// is taken for dead.
	Timeout time.Duration
	// Log, if not nil, is told of events. It must be safe for concurrent use.
	Log func(line string)
}

// endpoint is a connection, of a client or a worker.
type endpoint struct {
	Config
	conn *nats.Conn
}

// connect waits up to the timeout for the server to listen. Once made, the
// connection mends itself for as long as it is open.
func connect(ctx context.Context, config Config, name string) (*endpoint, error) {
	e := &endpoint{Config: config}
	e.Timeout = cmp.Or(e.Timeout, DefaultTimeout)
	options, err := e.options(name)
	if err != nil {
		return nil, err
	}
	for began := time.Now(); ; {
		if e.conn, err = nats.Connect(e.URL, options...); err == nil {
			return e, nil
		}
		dial, failed := errors.AsType[*net.OpError](err)
		absent := errors.Is(err, nats.ErrNoServers) || failed && dial.Op == "dial"
		if !absent || time.Since(began) > e.Timeout {
			return nil, fmt.Errorf("cannot connect to NATS at %s: %s", redact(e.URL), redact(err.Error()))
		}
		if err := sleep(ctx, pause); err != nil {
			return nil, err
		}
	}
}

func (e *endpoint) options(name string) ([]nats.Option, error) {
	switch {
	case strings.Trim(e.URL, ", \t") == "": // The library would try an address of its own.
		return nil, errors.New("the NATS URL is empty")
	case (e.Certificate == "") != (e.Key == ""):
		return nil, errors.New("a TLS certificate and its key go together")
	}
	options := []nats.Option{
		nats.Name(name), nats.MaxReconnects(-1), nats.ReconnectWait(pause), nats.ReconnectJitter(pause, pause),
		nats.IgnoreAuthErrorAbort(), nats.PingInterval(max(e.Timeout, time.Second)), nats.NoCallbacksAfterClientClose(),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) { e.logf("lost the NATS server (%v); reconnecting", err) }),
		nats.ReconnectHandler(func(*nats.Conn) { e.logf("reconnected to the NATS server") }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { e.logf("%v", err) }),
	}
	if e.Credentials != "" {
		options = append(options, nats.UserCredentials(e.Credentials))
	}
	if e.CA != "" {
		options = append(options, nats.RootCAs(e.CA))
	}
	if e.Certificate != "" {
		options = append(options, nats.ClientCert(e.Certificate, e.Key))
	}
	return options, nil
}

// redact takes passwords and tokens out of the URLs in a text.
func redact(text string) string {
	urls := strings.Split(text, ",")
	for i, url := range urls {
		if at := strings.LastIndex(url, "@"); at >= 0 {
			scheme, _, found := strings.Cut(url[:at], "://")
			if urls[i] = url[at+1:]; found {
				urls[i] = scheme + "://" + urls[i]
			}
		}
	}
	return strings.Join(urls, ",")
}

func (e *endpoint) logf(format string, args ...any) {
	if e.Log != nil {
		e.Log(fmt.Sprintf(format, args...))
	}
}

// within runs an exchange with the server, which must end before the timeout.
func (e *endpoint) within(ctx context.Context, exchange func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, e.Timeout)
	defer cancel()
	return exchange(ctx)
}

// poll is how long one request for messages waits.
func (e *endpoint) poll() time.Duration { return min(e.Timeout/2, time.Second) }

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
	return ctx.Err()
}
