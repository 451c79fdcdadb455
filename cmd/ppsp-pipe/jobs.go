package main

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/ppsp-pipe/ppsp/internal/app/cluster"
)

func jobsCommand(c *console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "jobs [JOB...]",
		Short: "List or clear the jobs that a cluster keeps",
		Long: `List the jobs whose results a NATS server keeps, as CSV. An interrupted job stays for seven
days, so that the same command can resume it, and meanwhile counts toward the account's limits.
--clear removes the jobs that are named. With no names it removes all that are interrupted, and
the queues of graphs that have no worker.`,
		Example: `  ppsp-pipe jobs --nats nats://127.0.0.1:4222
  ppsp-pipe jobs --nats nats://127.0.0.1:4222 --clear`,
	}
	clearing := cmd.Flags().Bool("clear", false, "remove jobs, in place of listing them")
	nats := addNATSFlags(c, cmd, "ask the NATS server at `URL`")
	_ = cmd.MarkFlagRequired("nats") // The flag exists.
	cmd.RunE = func(cmd *cobra.Command, names []string) error {
		if err := nats.check(); err != nil {
			return err
		}
		ctx := cmd.Context()
		admin, err := cluster.DialAdmin(ctx, nats.Config)
		if err != nil {
			return err
		}
		defer admin.Close()
		jobs, err := chooseJobs(ctx, admin, names)
		switch {
		case err != nil:
			return err
		case *clearing:
			return clearJobs(ctx, c, admin, jobs, len(names) > 0)
		}
		return writeJobs(c.stdout, jobs)
	}
	return cmd
}

// chooseJobs returns the jobs that have the names, or all if there are none.
func chooseJobs(ctx context.Context, admin cluster.Admin, names []string) ([]cluster.Job, error) {
	jobs, err := admin.Jobs(ctx)
	if err != nil || len(names) == 0 {
		return jobs, err
	}
	for _, name := range names {
		if !slices.ContainsFunc(jobs, func(job cluster.Job) bool { return job.Name == name }) {
			return nil, fmt.Errorf("the server keeps no job %q", name)
		}
	}
	return slices.DeleteFunc(jobs, func(job cluster.Job) bool { return !slices.Contains(names, job.Name) }), nil
}

func writeJobs(out io.Writer, jobs []cluster.Job) error {
	rows := [][]string{{"job", "state", "started", "bytes"}}
	for _, job := range jobs {
		state := "interrupted"
		if job.Running {
			state = "running"
		}
		rows = append(rows, []string{job.Name, state, job.Started.UTC().Format(time.RFC3339), strconv.FormatUint(job.Bytes, 10)})
	}
	return csv.NewWriter(out).WriteAll(rows)
}

func clearJobs(ctx context.Context, c *console, admin cluster.Admin, jobs []cluster.Job, named bool) error {
	for _, job := range jobs {
		if job.Running && !named {
			c.say("kept job " + job.Name + ", which is running")
			continue
		}
		if err := admin.Remove(ctx, job.Name); err != nil {
			return err
		}
		c.say("removed job " + job.Name)
	}
	if named {
		return nil
	}
	removed, err := admin.RemoveUnusedQueues(ctx)
	if removed > 0 {
		c.say(fmt.Sprintf("removed the queues of graphs that have no worker: %d", removed))
	}
	return err
}
