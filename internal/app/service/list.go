package service

import (
	"context"
	"iter"

	"github.com/ppsp-pipe/ppsp/pipeline"
)

const (
	// pairBytes is about what a pair of a block takes, with its plan and its answer.
	pairBytes = 256
	// questionBytes is what it takes besides, if any pair in its block has a point.
	questionBytes = 192
	// hopBytes is what each vertex of a path takes, in the engine and in the answer.
	hopBytes = 32
	// The size of paths is not known before they are found. So the first block with
	// paths is small, and each is at most a few times the one before.
	firstPathBlock  = 1 << 10
	pathBlockGrowth = 8
)

// Block is some consecutive questions, which were planned as a whole, and their
// answers.
type Block struct {
	// Failed is set if some pair has an error in place of an answer.
	Failed bool

	query   *Query
	pairs   []pipeline.Pair
	results []pipeline.Result
	// Most lists have only good ids, of which the pairs, the lines and the file tell
	// all. From the first other question on, all are kept whole, in rest.
	file  string
	lines []int
	rest  []Question
}

// Blocks is Stream for questions that are all at hand, as in a regular file. It
// plans as many together as fit in about maxBytes, so their order does not matter
// and the engine knows how much work there is. A block is valid until the next.
func (q *Query) Blocks(ctx context.Context, questions Questions, maxBytes int64) iter.Seq2[*Block, error] {
	return func(yield func(*Block, error) bool) {
		b := &Block{query: q}
		maxPairs := maxBytes / pairBytes
		if q.keepsPaths() {
			maxPairs = firstPathBlock
		}
		// answer yields the block, empties it, and reports whether to go on.
		answer := func() bool {
			if err := b.solve(ctx); err != nil {
				yield(nil, err)
				return false
			}
			if q.keepsPaths() {
				maxPairs = min(maxBytes/b.bytesPerPair(), pathBlockGrowth*int64(b.Len()))
			}
			goOn := yield(b, nil)
			*b = Block{query: q, pairs: b.pairs[:0], lines: b.lines[:0], rest: b.rest[:0]}
			return goOn
		}
		var fault error
		for question, err := range questions {
			fault = err
			if fault != nil {
				break
			}
			q.connectPair(question)
			b.add(question)
			if b.Len()%cancelCheck == 0 && ctx.Err() != nil {
				yield(nil, ctx.Err())
				return
			}
			full := int64(b.Len()) >= maxPairs || int64(b.Len()*pairBytes+len(b.rest)*questionBytes) >= maxBytes
			if full && !answer() {
				return
			}
		}
		if b.Len() > 0 && !answer() {
			return
		}
		if fault != nil {
			yield(nil, fault)
		}
	}
}

// cancelCheck is how many questions are read between two looks at the context.
const cancelCheck = 1 << 10

func (b *Block) add(question *Question) {
	b.pairs = append(withRoom(b.pairs), question.pair())
	if len(b.rest) == 0 && question.From.IsPlain() && question.To.IsPlain() {
		b.file = question.File
		b.lines = append(withRoom(b.lines), question.Line)
	} else {
		b.rest = append(withRoom(b.rest), *question)
	}
}

// withRoom triples a slice that is full. Left to append, a long one would grow by a
// quarter at a time, and its copying would take as long as reading the list.
func withRoom[T any](s []T) []T {
	if len(s) < cap(s) {
		return s
	}
	return append(make([]T, 0, 3*len(s)), s...)
}

func (b *Block) solve(ctx context.Context) (err error) {
	b.results, err = b.query.Engine.Batch(ctx, b.pairs, b.query.options()...)
	b.Failed = isPairError(err)
	if b.Failed {
		return nil
	}
	return err
}

// bytesPerPair returns the mean size of the block's pairs, with their paths.
func (b *Block) bytesPerPair() int64 {
	var hops int64
	for i := range b.results {
		hops += int64(len(b.results[i].Path))
	}
	return pairBytes + hopBytes*hops/int64(b.Len())
}

// Len returns the number of pairs.
func (b *Block) Len() int { return len(b.pairs) }

// Err returns why pair i has no answer, or nil. It costs less than Row.
func (b *Block) Err(i int) error {
	if b.results[i].Err == nil {
		return nil
	}
	var row Row
	b.Row(i, &row)
	return row.Err
}

// Row fills in the answer for pair i.
func (b *Block) Row(i int, row *Row) {
	if i >= len(b.lines) {
		b.query.answer(row, b.results[i], &b.rest[i-len(b.lines)])
		return
	}
	question := Question{File: b.file, Line: b.lines[i]}
	question.From.Vertex, question.To.Vertex = b.pairs[i].Source, b.pairs[i].Target
	b.query.answer(row, b.results[i], &question)
}
