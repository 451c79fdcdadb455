package main

import (
	"context"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
)

// keeping is --keep, and what the call's lists of places have made of it.
type keeping struct {
	names []string
	// found holds the names that a list has, by its end: "source" or "target".
	found map[string][]string
	// lacking holds why some list has no column of a name.
	lacking map[string]error
}

func (k *keeping) addFlag(cmd *cobra.Command) {
	k.found, k.lacking = map[string][]string{}, map[string]error{}
	section(cmd, outputSection, func(flags *pflag.FlagSet) {
		flags.StringSliceVar(&k.names, "keep", nil, "copy these `COLUMNS` of a list into the answers, with commas between")
	})
}

// useForBoth says that the list for one end gives the places at both.
func (k *keeping) useForBoth(end string) {
	k.found["source"], k.found["target"] = k.found[end], k.found[end]
}

// list reads the vertices or points at path. In a list of pairs, it takes the
// column for the given end: "source" or "target".
func (q *query) list(ctx context.Context, path, end string) ([]service.Place, error) {
	in, err := q.open(ctx, path)
	if err != nil {
		return nil, err
	}
	defer in.Close() //nolint:errcheck // It was only read.
	options := q.listOptions(path)
	options.Prefer, options.Keep = end, q.keep.names
	options.Sought = func(name string, err error) {
		if err != nil {
			q.keep.lacking[name] = err
		} else {
			q.keep.found[end] = append(q.keep.found[end], name)
		}
	}
	return q.List(in, options)
}

// expect tells the writer of the columns for some places, once their lists are read.
func (q *query) expect(lists ...[]service.Place) error {
	from, to := q.keep.found["source"], q.keep.found["target"]
	for _, name := range q.keep.names {
		if slices.Contains(from, name) || slices.Contains(to, name) {
			continue
		}
		if err := q.keep.lacking[name]; err != nil {
			return err
		}
		return wrongCallf("--keep needs a list to take its columns from")
	}
	if q.Reverse {
		from, to = to, from
	}
	q.writer.Keep(from, to)
	q.writer.ExpectPoints(service.AnyPoint(lists...))
	return nil
}
