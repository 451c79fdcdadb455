package main

import (
	"cmp"
	"context"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

func batchCommand(c *console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "batch GRAPH PAIRS",
		Short: "Answer a list of pairs, of any length",
		Long: `Answer each pair of a list, in its order. PAIRS is a file, or - for standard input.
A file is planned as a whole, so its order does not matter. From a pipe, each answer is
written as soon as it is ready.

The list has the columns source and target, or two columns of ids and no header, or
points in columns such as from_lon, from_lat, to_lon and to_lat. Other columns are ignored,
unless --keep names them.`,
		Example: `  ppsp-pipe batch roads.gr pairs.csv > distances.csv
  ppsp-pipe batch roads.gr pairs.csv --close works.csv --keep-going
  echo 1,9 | ppsp-pipe batch roads.gr - --format json --paths`,
		Args: arguments(2, 2),
	}
	q := newQuery(c, cmd, func(ctx context.Context, q *query, args []string) error { return answerPairs(ctx, q, args[0]) })
	q.keep.addFlag(cmd)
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
	options := q.listOptions(path)
	options.Keep = q.keep.names
	q.writer.Keep(options.Keep, nil)
	questions := q.Pairs(in, options)
	// A cluster's client streams, so that it writes each row that the workers have solved.
	if _, isRegular := in.(*os.File); isRegular && q.nats.URL == "" {
		return answerFile(ctx, q, questions)
	}
	return answerStream(ctx, q, questions)
}

func answerFile(ctx context.Context, q *query, questions service.Questions) error {
	var rows, failed int64
	for block, err := range q.Blocks(ctx, questions, q.engine.listBytes()) {
		if err != nil {
			return err
		}
		count := block.Len()
		var fault error // of the row that ends the run
		for i := 0; block.Failed && i < count; i++ {
			switch err := block.Err(i); {
			case err != nil && q.keepGoing:
				failed++
				q.say(err.Error())
			case err != nil:
				count, fault = i, err
			}
		}
		err = q.write(func() error {
			if err := q.check(ctx, block, count); err != nil {
				return err
			}
			return q.writer.Rows(ctx, block, count)
		})
		if err != nil || fault != nil {
			return cmp.Or(err, fault)
		}
		rows += int64(count)
		q.meter.Set(rows, 0)
	}
	return failures(failed, rows)
}

func answerStream(ctx context.Context, q *query, questions service.Questions) error {
	defer func() { q.writing = q.writer.Waited() }() // The rest of writing overlaps with the search.
	if q.answersShow {
		q.Options = append(q.Options, pipeline.WithProgress(nil)) // The rows would run over a build's meter.
	}
	var rows, failed int64
	for row, err := range q.Stream(ctx, questions) {
		if err != nil {
			return err
		}
		if row.Err != nil && !q.keepGoing {
			return row.Err
		}
		if row.Err != nil {
			failed++
			q.say(row.Err.Error())
		}
		rows++
		q.meter.Set(rows, 0)
		if err := cmp.Or(ctx.Err(), q.checker.Result(&row.Result)); err != nil {
			return err
		}
		if err := q.writer.Row(row); err != nil {
			return err
		}
	}
	return failures(failed, rows)
}

// someFailed is the error of a call that has written every row, although some are bad.
type someFailed struct{ error }

// failures returns the error that ends a call which kept going, if any pair failed.
func failures(failed, pairs int64) error {
	if failed > 0 {
		return someFailed{fmt.Errorf("%d of %d pairs failed", failed, pairs)}
	}
	return nil
}
