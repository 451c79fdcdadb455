// Package progress draws one line of progress on a terminal, for work that
// turns out to take a while.
package progress

import (
	"io"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"go.uber.org/atomic"
)

const (
	// patience is how long work goes on before it shows, so that quick work does not flicker.
	patience = 500 * time.Millisecond
	// frame is the time between two drawings.
	frame = 100 * time.Millisecond
)

// Meter shows one piece of work at a time. It is safe for concurrent use, and a
// nil Meter draws nothing.
type Meter struct {
	terminal    io.Writer
	done, total atomic.Int64

	drawing  sync.Mutex
	bar      *progressbar.ProgressBar // nil while nothing shows
	barTotal int64
}

// New returns a Meter that draws on terminal.
func New(terminal io.Writer) *Meter { return &Meter{terminal: terminal} }

// Set records how far the work is. The total is 0 if it is unknown.
func (m *Meter) Set(done, total int64) {
	if m != nil {
		m.done.Store(done)
		m.total.Store(total)
	}
}

// Start shows the work until stop is called, which erases the line. The unit
// names what Set counts, such as "pairs"; "" means bytes.
func (m *Meter) Start(work, unit string) (stop func()) {
	if m == nil {
		return func() {}
	}
	m.Set(0, 0)
	stopped := make(chan struct{})
	var painter sync.WaitGroup
	painter.Go(func() {
		for wait := patience; ; wait = frame {
			select {
			case <-time.After(wait):
				m.draw(work, unit)
			case <-stopped:
				m.Above(func() {})
				return
			}
		}
	})
	return sync.OnceFunc(func() {
		close(stopped)
		painter.Wait()
	})
}

// Above erases the line and calls write. The line comes back below.
func (m *Meter) Above(write func()) {
	if m != nil {
		m.drawing.Lock()
		defer m.drawing.Unlock()
		m.erase()
	}
	write()
}

func (m *Meter) erase() {
	if m.bar != nil {
		_ = m.bar.Clear() // Progress is not worth an error.
		m.bar = nil
	}
}

func (m *Meter) draw(work, unit string) {
	m.drawing.Lock()
	defer m.drawing.Unlock()
	done, total := m.done.Load(), m.total.Load()
	if total == 0 {
		total = -1 // a spinner
	} else {
		done = min(done, total-1) // A full bar would take itself for finished.
	}
	if m.bar == nil || total != m.barTotal {
		options := []progressbar.Option{
			progressbar.OptionSetWriter(m.terminal), progressbar.OptionSetDescription(work), progressbar.OptionSetWidth(20),
			progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false),
		}
		if unit != "" {
			options = append(options, progressbar.OptionShowCount(), progressbar.OptionSetDescription(work+" "+unit))
		}
		m.erase()
		m.bar, m.barTotal = progressbar.NewOptions64(total, options...), total
	}
	_ = m.bar.Set64(done)   // Progress is not worth an error.
	_ = m.bar.RenderBlank() // Set64 draws only a new percentage, so never a spinner.
}
