// Package recycle reuses blocks of memory of one size, and counts the bytes in
// use. A sync.Pool does neither the counting nor the reuse in a fixed order, and
// the garbage collector empties it. One goroutine at a time may touch a List.
package recycle

import "unsafe"

// List hands out the block that was freed last, which is the likeliest to be in
// cache. The zero List is ready.
type List[T any] struct {
	free []*T
	used int
}

// Get returns a block with whatever its last user left in it.
func (l *List[T]) Get() *T {
	l.used++
	last := len(l.free) - 1
	if last < 0 {
		return new(T)
	}
	block := l.free[last]
	l.free[last] = nil
	l.free = l.free[:last]
	return block
}

// Put takes back a block. It ignores nil.
func (l *List[T]) Put(block *T) {
	if block != nil {
		l.used--
		l.free = append(l.free, block)
	}
}

// Disown stops counting a block that will never come back. It ignores nil.
func (l *List[T]) Disown(block *T) {
	if block != nil {
		l.used--
	}
}

// Bytes returns the size of the blocks that are in use.
func (l *List[T]) Bytes() int { return l.used * l.blockSize() }

// Trim drops free blocks until they fit in budget bytes, and returns the rest of
// the budget.
func (l *List[T]) Trim(budget int) int {
	keep := min(budget/l.blockSize(), len(l.free))
	clear(l.free[keep:])
	l.free = l.free[:keep]
	return budget - keep*l.blockSize()
}

func (l *List[T]) blockSize() int {
	var block *T
	return int(unsafe.Sizeof(*block))
}
