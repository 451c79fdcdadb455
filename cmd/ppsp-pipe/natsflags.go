package main

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/internal/app/cluster"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// natsFlags say how to reach a cluster.
type natsFlags struct {
	cluster.Config
	flags *pflag.FlagSet
}

func addNATSFlags(c *console, cmd *cobra.Command, usage string) *natsFlags {
	f := &natsFlags{cluster.Config{Log: c.say}, cmd.Flags()}
	section(cmd, clusterSection, func(flags *pflag.FlagSet) {
		flags.StringVar(&f.URL, "nats", "", usage)
		flags.StringVar(&f.Credentials, "nats-creds", "", "log in with the credentials in `FILE`")
		flags.StringVar(&f.CA, "nats-ca", "", "use TLS, and trust the authorities in `FILE`")
		flags.StringVar(&f.Certificate, "nats-cert", "", "show the TLS certificate in `FILE`")
		flags.StringVar(&f.Key, "nats-key", "", "the `FILE` with that certificate's key")
		flags.BoolVar(&f.HandshakeFirst, "nats-tls-first", false, "start TLS at once, as a server with handshake_first demands")
		flags.DurationVar(&f.Timeout, "nats-timeout", cluster.DefaultTimeout, "take a server, worker or client for dead after this `TIME` of silence")
	})
	cmd.MarkFlagsRequiredTogether("nats-cert", "nats-key")
	return f
}

func (f *natsFlags) check() error {
	switch {
	case f.flags.Changed("nats") && f.URL == "":
		return wrongCallf("--nats needs a URL, such as nats://127.0.0.1:4222")
	case f.Timeout < cluster.MinTimeout:
		return wrongCallf("--nats-timeout must be at least %v", cluster.MinTimeout)
	case f.URL == "":
		return f.refuse("needs --nats", "nats-creds", "nats-ca", "nats-cert", "nats-tls-first")
	}
	return nil
}

// refuse fails if one of the flags was given.
func (f *natsFlags) refuse(why string, names ...string) error {
	for _, name := range names {
		if f.flags.Changed(name) {
			return wrongCallf("--%s %s", name, why)
		}
	}
	return nil
}

// checkQuery refuses what a cluster cannot do, before the graph is loaded.
func (f *natsFlags) checkQuery() error {
	if err := f.check(); err != nil {
		return err
	}
	if f.URL == "" {
		return f.refuse("needs --nats", "nats-timeout")
	}
	return cmp.Or(
		f.refuse("cannot be used with --nats, since the workers have the graph as they read it", changeFlagNames(f.flags)...),
		f.refuse("cannot be used with --nats; store landmarks with convert, and give that file to workers and client", "landmarks"),
		f.refuse("cannot be used with --nats, where each part is a shard", "shards"))
}

// dial waits for the query's workers.
func (q *query) dial(ctx context.Context) (*cluster.Client, error) {
	if layout.Of(q.Graph).Part.Count > 0 {
		if q.verify {
			return nil, wrongCallf("--verify needs the arcs, and the index of a partitioned graph has none")
		}
		if a := q.engine.algorithm; a == algorithms.AStar || a == algorithms.BiDAStar {
			return nil, wrongCallf("--algo %v needs coordinates or landmarks, which the parts of a graph do not keep", a)
		}
	}
	defer q.meter.Start("finding workers", "")()
	return cluster.Dial(ctx, q.nats.Config, q.Graph)
}

// hangUp ends the client, and keeps its stored results unless the call ran to its end.
func (q *query) hangUp(ctx context.Context, client *cluster.Client) {
	if err := client.Close(ctx.Err() == nil); err != nil {
		q.warn(err.Error())
	}
}
