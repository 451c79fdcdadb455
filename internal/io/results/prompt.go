package results

import (
	"io"
	"sync"
	"time"
)

const (
	bufferSize = 64 << 10
	linger     = 2 * time.Millisecond
)

// promptWriter buffers rows, but holds none for longer than linger. So a million
// rows take few system calls, and a lone one does not wait for the next. The
// first error sticks.
type promptWriter struct {
	mutex  sync.Mutex
	out    io.Writer
	buffer []byte
	timer  *time.Timer
	waited time.Duration
	err    error
}

func newPromptWriter(out io.Writer) *promptWriter {
	w := &promptWriter{out: out}
	w.timer = time.AfterFunc(time.Hour, func() { _ = w.flush() })
	w.timer.Stop()
	return w
}

func (w *promptWriter) write(row []byte) error {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if len(w.buffer) == 0 {
		w.timer.Reset(linger)
	}
	if w.buffer = append(w.buffer, row...); len(w.buffer) >= bufferSize {
		w.drain()
	}
	return w.err
}

func (w *promptWriter) flush() error {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.drain()
	return w.err
}

func (w *promptWriter) drain() {
	w.timer.Stop()
	if w.err == nil && len(w.buffer) > 0 {
		start := time.Now()
		_, w.err = w.out.Write(w.buffer)
		w.waited += time.Since(start)
	}
	w.buffer = w.buffer[:0]
}

func (w *promptWriter) waitedFor() time.Duration {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	return w.waited
}
