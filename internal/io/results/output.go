package results

import (
	"io"
	"sync"
	"time"

	"go.uber.org/atomic"
)

const (
	// bufferSize makes a million rows take few system calls.
	bufferSize = 64 << 10
	// linger is the longest that a row waits for others to fill its buffer.
	linger = 2 * time.Millisecond
	// queueLength is how many pieces of text, of a few hundred kilobytes each, may
	// wait to be written. They keep the output busy while the next band is solved.
	queueLength = 32
)

// piece is some whole rows on their way to the output.
type piece struct {
	text  []byte
	ready chan struct{} // gets a value once text is complete
}

// output writes pieces in the order in which they were reserved, on a goroutine
// of its own. The first error sticks.
type output struct {
	queue   chan *piece
	spare   chan *piece
	stopped chan struct{}
	err     atomic.Error

	mutex  sync.Mutex // guards the rest, against the timer
	rows   []byte     // single rows, which are not yet a piece
	timer  *time.Timer
	waited time.Duration // for room in the queue
}

func newOutput(w io.Writer) *output {
	o := &output{
		queue:   make(chan *piece, queueLength),
		spare:   make(chan *piece, 2*queueLength),
		stopped: make(chan struct{}),
	}
	o.timer = time.AfterFunc(time.Hour, o.flush)
	o.timer.Stop()
	go o.drain(w)
	return o
}

func (o *output) drain(w io.Writer) {
	defer close(o.stopped)
	for p := range o.queue {
		<-p.ready
		if o.err.Load() == nil {
			_, err := w.Write(p.text)
			o.err.Store(err)
		}
		p.text = p.text[:0]
		o.spare <- p
	}
}

// reserve returns an empty piece that has the next turn. Call its finish.
func (o *output) reserve() *piece {
	var p *piece
	select {
	case p = <-o.spare:
	default:
		p = &piece{ready: make(chan struct{}, 1)}
	}
	o.queue <- p
	return p
}

func (p *piece) finish() { p.ready <- struct{}{} }

// write adds a row, which goes out within linger.
func (o *output) write(row []byte) error {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	if len(o.rows) == 0 {
		o.timer.Reset(linger)
	}
	o.rows = append(o.rows, row...)
	if len(o.rows) >= bufferSize {
		o.queueRows()
	}
	return o.err.Load()
}

// flush queues the single rows now.
func (o *output) flush() {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	o.queueRows()
}

func (o *output) queueRows() {
	o.timer.Stop()
	if len(o.rows) == 0 {
		return
	}
	start := time.Now()
	p := o.reserve()
	o.waited += time.Since(start)
	p.text, o.rows = o.rows, p.text
	p.finish()
}

// close returns once all is written.
func (o *output) close() error {
	o.flush()
	close(o.queue)
	<-o.stopped
	return o.err.Load()
}

func (o *output) waitedFor() time.Duration {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	return o.waited
}
