package main

import (
	"context"
	"fmt"
	"iter"

	"github.com/spf13/cobra"

	"github.com/ppsp-pipe/ppsp/internal/app/batch"
	"github.com/ppsp-pipe/ppsp/internal/io/results"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

func batchCommand(c *console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "batch GRAPH PAIRS",
		Short: "Answer a list of pairs, of any length",
		Long: `Answer each pair of a list, in its order. PAIRS is a file, or - for standard input.
Answers are written as they are ready, and pairs that share an end share their searches.

The list has the columns source and target, or two columns of ids and no header, or
points in columns such as from_lon, from_lat, to_lon and to_lat. Other columns are ignored.`,
		Example: `  ppsp-pipe batch roads.gr pairs.csv > distances.csv
  ppsp-pipe batch roads.gr pairs.csv --close works.csv --keep-going
  echo 1,9 | ppsp-pipe batch roads.gr - --format json --paths`,
		Args: arguments(2, 2),
	}
	q := newQuery(c, cmd, func(ctx context.Context, q *query, args []string) error { return answerPairs(ctx, q, args[0]) })
	cmd.Flags().BoolVar(&q.keepGoing, "keep-going", false, "give a bad pair an empty distance and go on; exit 1 at the end")
	return cmd
}

func answerPairs(ctx context.Context, q *query, path string) error {
	in, err := q.open(ctx, path)
	if err != nil {
		return err
	}
	defer in.Close() //nolint:errcheck // It was only read.
	defer q.showProgress("answering", "pairs")()
	job := batch.Job{
		Graph: q.graph, Pairs: in, List: q.listOptions(path), KeepGoing: q.keepGoing,
		Stream: func(ctx context.Context, pairs <-chan pipeline.Pair) iter.Seq2[pipeline.Result, error] {
			return q.solver.Stream(ctx, pairs)
		},
	}
	var rows, failed int64
	err = job.Run(ctx, func(row *results.Row) error {
		if rows++; row.Err != nil {
			failed++
			q.say(row.Err.Error())
		}
		q.meter.Set(rows, 0)
		return q.emit(ctx, row)
	})
	q.writing = q.writer.Waited() // The rest of writing overlaps with the search.
	if err == nil && failed > 0 {
		return fmt.Errorf("%d of %d pairs failed", failed, rows)
	}
	return err
}
