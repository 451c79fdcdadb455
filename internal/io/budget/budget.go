// Package budget bounds the memory that loading one input may take, so that a
// small file cannot exhaust the machine. Every format draws on the budget before
// it allocates. Any goroutine may use a Budget.
package budget

import (
	"cmp"
	"fmt"
	"io"
	"sync/atomic"

	"github.com/dustin/go-humanize"

	"github.com/ppsp-pipe/ppsp/internal/core/machine"
)

// Unless the user sets a limit, an input may take freeBytes, and perInputByte more
// for each byte that it has as stored. The most tightly packed real graphs, such as
// a road network under xz, take about 30 times their size.
const (
	freeBytes    = 400 << 20
	perInputByte = 256
)

// What the parts of a graph take at the peak of loading, when both the draft and
// the finished arrays are in memory.
const (
	PerEdge   = 48
	PerVertex = 48
	// PerTextID is what an id that is not a number takes besides its own bytes: an
	// entry in a map, and its place in the sorting.
	PerTextID = 96
)

// Budget is the memory for one input. The zero Budget has the default limit.
type Budget struct {
	// Limit, if not 0, replaces the default. Set it before any other use.
	Limit int64

	input, drawn atomic.Int64
}

// Earn raises the default limit for so many bytes of input.
func (b *Budget) Earn(input int64) { b.input.Add(input) }

// Draw takes bytes from the budget, and fails if that passes the limit.
func (b *Budget) Draw(bytes int64) error {
	b.drawn.Add(bytes)
	return b.Check(0)
}

// Release gives back bytes that were drawn, and are no longer in use.
func (b *Budget) Release(bytes int64) { b.drawn.Add(-bytes) }

// Check is Draw without taking the bytes.
func (b *Budget) Check(bytes int64) error {
	limit, reason := b.limit()
	if bytes <= limit-b.drawn.Load() {
		return nil
	}
	return fmt.Errorf("loading it needs more than the limit of %s of memory%s; WithLoadLimit raises that", humanize.IBytes(uint64(limit)), reason)
}

func (b *Budget) limit() (bytes int64, reason string) {
	if b.Limit > 0 {
		return b.Limit, ""
	}
	earned := freeBytes + perInputByte*b.input.Load()
	if all := machine.Memory(); all < earned {
		return all, ", which is all that there is"
	}
	return earned, " for an input of its size"
}

// Keep returns a reader that draws for each byte of r, for a caller that keeps them all.
func (b *Budget) Keep(r io.Reader) io.Reader { return keeper{b, r} }

type keeper struct {
	budget *Budget
	r      io.Reader
}

func (k keeper) Read(p []byte) (int, error) {
	n, err := k.r.Read(p)
	return n, cmp.Or(k.budget.Draw(int64(n)), err)
}
