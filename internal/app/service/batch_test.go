package service_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/service"
	"github.com/ppsp-pipe/ppsp/internal/io/lists"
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
		q := service.NewQuery(g)
		q.Engine = engine
		questions := q.Pairs(strings.NewReader(list.String()), lists.Options{Name: "list", KeepGoing: keepGoing})
		line := 0
		var err error
		for row, fault := range q.Stream(t.Context(), questions) {
			if fault != nil {
				err = fault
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
			require.NoError(t, err)
			assert.Equal(t, rows, line)
		} else {
			require.ErrorIs(t, err, graph.ErrUnknownVertex)
			assert.Equal(t, badEvery-1, line)
		}
	}
}
