package batch_test

import (
	"context"
	"fmt"
	"iter"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/batch"
	"github.com/ppsp-pipe/ppsp/internal/io/lists"
	"github.com/ppsp-pipe/ppsp/internal/io/results"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

func TestEachRowOfALongListKeepsItsOwnAnswerOrError(t *testing.T) {
	const vertices, rows, badEvery = 50, 100_000, 7001
	var b graph.Builder
	for v := range vertices {
		b.AddEdge(strconv.Itoa(v), strconv.Itoa(v+1), 1)
	}
	g, err := b.Build()
	require.NoError(t, err)
	engine, err := pipeline.New(g)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, engine.Close()) })
	var list strings.Builder
	for line := 1; line <= rows; line++ {
		if line%badEvery == 0 {
			fmt.Fprintf(&list, "0,%d\n", line)
		} else {
			fmt.Fprintf(&list, "0,%d\n", line%vertices)
		}
	}

	for _, keepGoing := range []bool{false, true} {
		job := batch.Job{
			Graph: g, Pairs: strings.NewReader(list.String()), List: lists.Options{Name: "list"}, KeepGoing: keepGoing,
			Stream: func(ctx context.Context, pairs <-chan pipeline.Pair) iter.Seq2[pipeline.Result, error] {
				return engine.Stream(ctx, pairs)
			},
		}
		line := 0
		err := job.Run(t.Context(), func(row *results.Row) error {
			if line++; line%badEvery == 0 {
				require.EqualError(t, row.Err, fmt.Sprintf(`list:%d: unknown vertex "%[1]d"`, line))
			} else {
				require.Equal(t, float64(line%vertices), row.Distance)
			}
			return nil
		})
		if keepGoing {
			require.NoError(t, err)
			assert.Equal(t, rows, line)
		} else {
			require.ErrorIs(t, err, graph.ErrUnknownVertex)
			assert.Equal(t, badEvery-1, line)
		}
	}
}
