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
	terminal io.Writer
	// current is the work that Set counts.
	current atomic.Pointer[work]

	interrupting sync.Mutex
	interlude    atomic.Pointer[work] // nil unless it hides the current work

	drawing  sync.Mutex
	bar      *progressbar.ProgressBar // nil while nothing shows
	barWork  *work
	barTotal int64
}

// work is something that takes a while.
type work struct {
	name, unit  string
	done, total atomic.Int64
	stop        func()
}

// New returns a Meter that draws on terminal.
func New(terminal io.Writer) *Meter { return &Meter{terminal: terminal} }

// Set records how far the work is. The total is 0 if it is unknown.
func (m *Meter) Set(done, total int64) {
	if m == nil {
		return
	}
	if w := m.current.Load(); w != nil {
		w.done.Store(done)
		w.total.Store(total)
	}
}

// Start shows the work until stop is called, which erases the line. The unit
// names what Set counts, such as "pairs"; "" shows no count.
func (m *Meter) Start(name, unit string) (stop func()) {
	if m == nil {
		return func() {}
	}
	w := m.show(name, unit)
	m.current.Store(w)
	return w.stop
}

// Interlude shows the share that is done of some other work, in place of the
// current work, until that share is 1.
func (m *Meter) Interlude(name string, done float64) {
	if m == nil {
		return
	}
	m.interrupting.Lock()
	defer m.interrupting.Unlock()
	w := m.interlude.Load()
	if w == nil {
		w = m.show(name, "")
		m.interlude.Store(w)
	}
	const percent = 100
	w.done.Store(int64(done * percent))
	w.total.Store(percent)
	if done >= 1 {
		w.stop()
		m.interlude.Store(nil)
	}
}

// show draws new work on a goroutine of its own, until it is stopped.
func (m *Meter) show(name, unit string) *work {
	w := &work{name: name, unit: unit}
	stopped := make(chan struct{})
	var painter sync.WaitGroup
	painter.Go(func() {
		for wait := patience; ; wait = frame {
			select {
			case <-time.After(wait):
				m.draw(w)
			case <-stopped:
				m.Above(func() {})
				return
			}
		}
	})
	w.stop = sync.OnceFunc(func() {
		close(stopped)
		painter.Wait()
	})
	return w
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

func (m *Meter) draw(w *work) {
	if other := m.interlude.Load(); other != nil && other != w {
		return
	}
	m.drawing.Lock()
	defer m.drawing.Unlock()
	done, total := w.done.Load(), w.total.Load()
	if total == 0 {
		total = -1 // a spinner
	} else {
		done = min(done, total-1) // A full bar would take itself for finished.
	}
	if m.bar == nil || w != m.barWork || total != m.barTotal {
		options := []progressbar.Option{
			progressbar.OptionSetWriter(m.terminal), progressbar.OptionSetDescription(w.name), progressbar.OptionSetWidth(20),
			progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false),
		}
		if w.unit != "" {
			options = append(options, progressbar.OptionShowCount(), progressbar.OptionSetDescription(w.name+" "+w.unit))
		}
		m.erase()
		m.bar = progressbar.NewOptions64(total, options...)
		m.barWork, m.barTotal = w, total
	}
	_ = m.bar.Set64(done)   // Progress is not worth an error.
	_ = m.bar.RenderBlank() // Set64 draws only a new percentage, so never a spinner.
}
