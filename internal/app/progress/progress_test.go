package progress

import (
	"bytes"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
)

// shown returns what a terminal displays, after the meter has had some time.
func shown(m *Meter, terminal *bytes.Buffer, after time.Duration) string {
	time.Sleep(after)
	synctest.Wait()
	m.drawing.Lock()
	defer m.drawing.Unlock()
	var line []rune
	for pass := range strings.SplitSeq(terminal.String(), "\r") {
		over := []rune(pass)
		line = append(over, line[min(len(over), len(line)):]...)
	}
	return strings.TrimSpace(string(line))
}

func TestOnlySlowWorkShowsAndItIsErasedAtTheEnd(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		terminal := new(bytes.Buffer)
		m := New(terminal)
		stop := m.Start("reading", "")
		assert.Empty(t, shown(m, terminal, patience/2))
		assert.Contains(t, shown(m, terminal, patience), "reading", "work of unknown size gets a spinner")
		m.Set(1, 4)
		assert.Contains(t, shown(m, terminal, frame), "25%")
		stop()
		assert.Empty(t, shown(m, terminal, frame))
	})
}

func TestWorkWithAUnitShowsItsCount(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		terminal := new(bytes.Buffer)
		m := New(terminal)
		defer m.Start("answering", "pairs")()
		m.Set(1234, 0)
		assert.Regexp(t, `answering pairs.*1234`, shown(m, terminal, patience))
	})
}

func TestAnInterludeHidesTheWorkUntilItEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		terminal := new(bytes.Buffer)
		m := New(terminal)
		defer m.Start("answering", "pairs")()
		m.Interlude("building", 0.5)
		assert.Regexp(t, `^building.*50%`, shown(m, terminal, patience+frame))
		m.Interlude("building", 1)
		assert.Regexp(t, `answering pairs`, shown(m, terminal, frame))
	})
}
