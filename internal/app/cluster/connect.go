// Package cluster runs queries on workers that are joined by NATS.
//
// Workers that hold a whole graph are a solver. The client cuts a call's questions
// into items (solver.go) and puts them on a JetStream work queue (plan.go). A worker
// takes an item (slot.go) and answers it by the search or by its own index (engine.go).
//
// Workers that hold a part each run one shard of every task (run.go), under the
// client's coordinator (link.go).
//
// Either way the client is an ordinary pipeline.Engine, whose queries have
// Client.Option.
//
// A Client is safe for concurrent use.
package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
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
	// HandshakeFirst starts TLS without waiting for the server's greeting.
	HandshakeFirst bool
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
	js   jetstream.JetStream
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
	err = e.retry(ctx, func() (err error) {
		e.conn, err = nats.Connect(e.URL, options...)
		if err != nil && !isAbsent(err) {
			return finalError{err}
		}
		return err
	})
	if err != nil {
		return nil, cmp.Or(ctx.Err(), fmt.Errorf("cannot connect to NATS at %s: %s%s", redact(e.URL), redact(err.Error()), e.hint(err)))
	}
	// With half the timeout, there is time to repeat a request that was lost.
	e.js, err = jetstream.New(e.conn, jetstream.WithDefaultTimeout(e.Timeout/2))
	return e, err
}

// isAbsent reports whether a connection failed because nothing listens yet.
func isAbsent(err error) bool {
	failure, isNetwork := errors.AsType[*net.OpError](err)
	return errors.Is(err, nats.ErrNoServers) || isNetwork && failure.Op == "dial"
}

// hint names the likely cause if a server took the connection and then said nothing.
func (e *endpoint) hint(err error) string {
	silent := errors.Is(err, io.EOF) || errors.Is(err, os.ErrDeadlineExceeded)
	if silent && !isAbsent(err) && !e.HandshakeFirst {
		return "; the server sent no greeting, and if its TLS has handshake_first, give --nats-tls-first"
	}
	return ""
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
	if e.HandshakeFirst {
		options = append(options, nats.TLSHandshakeFirst())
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
		at := strings.LastIndex(url, "@")
		if at < 0 {
			continue
		}
		urls[i] = url[at+1:]
		if scheme, _, found := strings.Cut(url[:at], "://"); found {
			urls[i] = scheme + "://" + urls[i]
		}
	}
	return strings.Join(urls, ",")
}

func (e *endpoint) logf(format string, args ...any) {
	if e.Log != nil {
		e.Log(fmt.Sprintf(format, args...))
	}
}

// flush waits until the server has all that was published.
func (e *endpoint) flush(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, e.Timeout)
	defer cancel()
	return e.conn.FlushWithContext(ctx)
}

// finalError is one that another attempt would not mend.
type finalError struct{ error }

func (e finalError) Unwrap() error { return e.error }

func isFinal(err error) bool { return errors.As(err, new(finalError)) }

// retry repeats an exchange with the server until it succeeds, its error is final,
// or the timeout has passed.
func (e *endpoint) retry(ctx context.Context, exchange func() error) error {
	for began := time.Now(); ; {
		err := nameLimit(exchange())
		if err == nil || isFinal(err) || time.Since(began) > e.Timeout {
			return err
		}
		if err := sleep(ctx, pause); err != nil {
			return err
		}
	}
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
