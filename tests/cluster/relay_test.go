package cluster

import (
	"bufio"
	"io"
	"net"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"
)

// delivery is a message on its way from the server.
type delivery struct {
	subject, reply string
	payload        []byte
	// pass hands it on. It may be called at any time, and any number of times.
	pass func()
	// freeze makes the connection lose everything from now on, both ways.
	freeze func()
}

// isTicket reports whether the delivery gives a worker an item of the work queue.
func (d *delivery) isTicket() bool { return strings.HasPrefix(d.subject, "ppsp.work.") }

func (d *delivery) isResult() bool { return strings.Contains(d.subject, ".result.") }

// item returns the number in a ticket.
func (d *delivery) item() string { return d.subject[strings.LastIndex(d.subject, ".")+1:] }

func (d *delivery) isForWorker() bool { return strings.HasPrefix(d.subject, "ppsp.worker.") }

// isFrame reports whether the delivery belongs to the rounds, and not to discovery.
func (d *delivery) isFrame() bool { return len(d.payload) > 0 && d.payload[0] != '{' }

// relay stands between a server and those who connect to the URL that it returns.
// The rule decides the fate of each delivery, on its connection's goroutine.
func relay(t *testing.T, url string, rule func(*delivery)) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			if far, err := net.Dial("tcp", strings.TrimPrefix(url, "nats://")); err == nil {
				go (&relayed{near: near, far: far}).carry(rule)
			} else {
				_ = near.Close()
			}
		}
	}()
	return "nats://" + listener.Addr().String()
}

// relayed is one relayed connection. The server is at the far end.
type relayed struct {
	near, far net.Conn
	frozen    atomic.Bool
}

// Write passes bytes to the server.
func (w *relayed) Write(p []byte) (int, error) {
	if w.frozen.Load() {
		return len(p), nil
	}
	return w.far.Write(p)
}

// carry runs until either end closes.
func (w *relayed) carry(rule func(*delivery)) {
	defer w.near.Close() //nolint:errcheck // Nothing is left to send.
	go func() {
		_, _ = io.Copy(w, w.near)
		_ = w.far.Close()
	}()
	for in := bufio.NewReader(w.far); ; {
		line, err := in.ReadString('\n')
		if err != nil {
			return
		}
		var body []byte
		d := &delivery{freeze: func() { w.frozen.Store(true) }, pass: func() {
			if !w.frozen.Load() {
				_, _ = w.near.Write(append([]byte(line), body...)) // One write is never interleaved with another.
			}
		}}
		// MSG subject id [reply] size, or HMSG subject id [reply] header-size size.
		words := strings.Fields(line)
		sizes := map[string]int{"MSG": 1, "HMSG": 2}[words[0]]
		if sizes == 0 {
			d.pass()
			continue
		}
		size, _ := strconv.Atoi(words[len(words)-1])
		body = make([]byte, size+len("\r\n"))
		if _, err := io.ReadFull(in, body); err != nil {
			return
		}
		d.subject = words[1]
		if len(words) > 3+sizes {
			d.reply = words[3]
		}
		if sizes == 1 {
			d.payload = body[:size]
		}
		rule(d)
	}
}

// gate is a relay that freezes a connection at the nth delivery of some kind, so
// that a test can strike at a known point of the work.
func gate(t *testing.T, url string, n int, counts func(*delivery) bool) (string, <-chan struct{}) {
	var seen atomic.Int64
	reached := make(chan struct{})
	return relay(t, url, func(d *delivery) {
		if counts(d) && seen.Add(1) == int64(n) {
			d.freeze()
			close(reached)
		}
		d.pass()
	}), reached
}

// tap is a relay that records the deliveries of some kind.
func tap(t *testing.T, url string, records func(*delivery) bool) (string, func() []*delivery) {
	var mutex sync.Mutex
	var seen []*delivery
	return relay(t, url, func(d *delivery) {
			mutex.Lock()
			defer mutex.Unlock()
			if records(d) {
				seen = append(seen, d)
			}
			d.pass()
		}), func() []*delivery {
			mutex.Lock()
			defer mutex.Unlock()
			return seen
		}
}
