package server

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"os"
	"time"

	"go.uber.org/atomic"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
)

const (
	// maxUploadTime is the longest that a body may take to arrive.
	maxUploadTime = 10 * time.Second
	// waitingBodies is how many bodies of the largest size may be arriving or
	// waiting for a slot. It bounds their memory.
	waitingBodies = 64
	// freeBytes of each body count against no bound, so that large uploads cannot
	// crowd out ordinary queries. A connection's own buffers are about as large.
	freeBytes = 64 << 10
)

var errNoRoom = errors.New("the server is receiving too many large bodies; try again shortly")

// uploads reads bodies into memory, before their requests ask for a slot.
type uploads struct {
	maxBody int64
	timeout time.Duration
	room    atomic.Int64 // bytes
}

func newUploads(limits service.Limits) *uploads {
	u := &uploads{maxBody: limits.MaxBody, timeout: min(limits.Timeout, maxUploadTime)}
	u.room.Store(waitingBodies * min(limits.MaxBody, math.MaxInt64/waitingBodies))
	return u
}

// read replaces a request's body with a copy in memory. Call release when the
// request no longer waits, even after a refusal.
func (u *uploads) read(w http.ResponseWriter, r *http.Request) (release func(), _ *refusal) {
	if r.ContentLength == 0 {
		return func() {}, nil
	}
	connection := http.NewResponseController(w)
	_ = connection.SetReadDeadline(time.Now().Add(u.timeout)) // else the server's own holds
	counted := &countedBody{body: http.MaxBytesReader(w, r.Body, u.maxBody), room: &u.room}
	body, err := io.ReadAll(counted)
	if err != nil {
		w.Header().Set("Connection", "close") // The rest of the body is not worth reading.
		return counted.release, u.explain(err)
	}
	_ = connection.SetReadDeadline(time.Time{}) // A deadline that passed would cancel the query.
	r.Body = io.NopCloser(bytes.NewReader(body))
	return counted.release, nil
}

func (u *uploads) explain(err error) *refusal {
	switch {
	case errors.As(err, new(*http.MaxBytesError)):
		return &refusal{http.StatusRequestEntityTooLarge, fmt.Sprintf("the body is larger than the limit (--max-body) of %d bytes", u.maxBody)}
	case errors.Is(err, os.ErrDeadlineExceeded):
		return &refusal{http.StatusRequestTimeout, fmt.Sprintf("the body did not arrive within the limit of %v", u.timeout)}
	case errors.Is(err, errNoRoom):
		return &refusal{http.StatusTooManyRequests, err.Error()}
	}
	return &refusal{http.StatusBadRequest, "the body cannot be read: " + err.Error()}
}

// countedBody takes what it reads, beyond freeBytes, from the room for bodies.
type countedBody struct {
	body  io.Reader
	room  *atomic.Int64
	bytes int64
}

func (c *countedBody) taken() int64 { return max(0, c.bytes-freeBytes) }

func (c *countedBody) release() { c.room.Add(c.taken()) }

func (c *countedBody) Read(p []byte) (int, error) {
	n, err := c.body.Read(p)
	before := c.taken()
	c.bytes += int64(n)
	more := c.taken() - before
	if more > 0 && c.room.Sub(more) < 0 {
		return n, errNoRoom
	}
	return n, err
}
