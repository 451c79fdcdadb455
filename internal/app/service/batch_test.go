package service_test

import (
	"fmt"
	"iter"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/service"
	"github.com/ppsp-pipe/ppsp/internal/io/lists"
)

func rowsOf(blocks iter.Seq2[*service.Block, error]) iter.Seq2[*service.Row, error] {
	return func(yield func(*service.Row, error) bool) {
		var row service.Row
		for block, err := range blocks {
			if err != nil {
				yield(nil, err)
				return
			}
			for i := range block.Len() {
				block.Row(i, &row)
				if !yield(&row, nil) {
					return
				}
			}
		}
	}
}

func TestEachRowOfALongListKeepsItsOwnAnswerOrError(t *testing.T) {
	const vertices, rows, badEvery = 50, 70_000, 7001
	q, _ := oneWayStreet(t, vertices)
	var list strings.Builder
	for line := 1; line <= rows; line++ {
		if line%badEvery == 0 {
			fmt.Fprintf(&list, "0,%d\n", line)
		} else {
			fmt.Fprintf(&list, "0,%d\n", line%vertices)
		}
	}
	for _, keepGoing := range []bool{false, true} {
		questions := func() service.Questions {
			return q.Pairs(strings.NewReader(list.String()), lists.Options{Name: "list", KeepGoing: keepGoing})
		}
		for _, answers := range []iter.Seq2[*service.Row, error]{
			q.Stream(t.Context(), questions()), rowsOf(q.Blocks(t.Context(), questions(), 1<<20)),
		} {
			line := 0
			var fault error
			for row, err := range answers {
				if err != nil {
					fault = err
					continue
				}
				line++
				if line%badEvery == 0 {
					require.EqualError(t, row.Err, fmt.Sprintf(`list:%d: unknown vertex "%[1]d"`, line))
				} else {
					require.Equal(t, float64(line%vertices), row.Distance)
				}
			}
			if keepGoing {
				require.NoError(t, fault)
				assert.Equal(t, rows, line)
			} else {
				require.ErrorIs(t, fault, graph.ErrUnknownVertex)
				assert.Equal(t, badEvery-1, line)
			}
		}
	}
}

func TestABlockIsAsLargeAsItsMemoryAllows(t *testing.T) {
	const rows, maxBytes = 40_000, 16 << 20
	q, _ := oneWayStreet(t, 101)
	sizes := func() (sizes []int) {
		for block, err := range q.Blocks(t.Context(), q.Pairs(strings.NewReader(strings.Repeat("0,100\n", rows)), lists.Options{}), maxBytes) {
			require.NoError(t, err)
			sizes = append(sizes, block.Len())
		}
		return sizes
	}
	assert.Equal(t, []int{rows}, sizes())
	q.Paths = true
	withPaths := sizes()
	assert.Greater(t, withPaths[1], withPaths[0])
	for _, size := range withPaths {
		assert.Less(t, size*100*16, maxBytes, "a vertex and an edge take 16 bytes or more")
	}
}
