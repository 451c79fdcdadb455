package main

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"math"
	"net"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ppsp-pipe/ppsp/internal/app/live"
	"github.com/ppsp-pipe/ppsp/internal/app/server"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// serving is the flags of the serve command.
type serving struct {
	*console
	reading            *graphFlags
	engine             *engineFlags
	config             server.Config
	address, tokenFile string
	state              file
	maxCost            amount
}

func serveCommand(c *console) *cobra.Command {
	s := &serving{console: c, config: server.DefaultConfig()}
	cmd := &cobra.Command{
		Use:   "serve GRAPH",
		Short: "Answer over HTTP: a JSON API, OSRM's services and a map",
		Long: `Answer queries over HTTP: a JSON API under /v1, described by /openapi.json; OSRM's
route, table, nearest and trip services; and at / a map for the browser.

Updates to the graph are off unless there is a token, in --token-file or in the
variable PPSP_TOKEN. With --state they last through a restart. An interrupt lets
the running requests finish.`,
		Example: `  ppsp-pipe serve monaco.osm.pbf
  curl 'localhost:8080/route/v1/driving/7.4197,43.7311;7.4279,43.7394'
  curl localhost:8080/v1/route -d '{"source": [7.4197, 43.7311], "target": [7.4279, 43.7394]}'`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error { return s.run(cmd.Context(), args[0]) },
	}
	section(cmd, sections[0], func(flags *pflag.FlagSet) {
		flags.StringVar(&s.address, "listen", server.DefaultAddress, "listen at `HOST:PORT`; port 0 picks a free one")
		flags.StringVar(&s.tokenFile, "token-file", "", "take updates from requests that carry the token in `FILE`")
		flags.Var(&s.state, "state", "keep the updates in the directory `DIR`, so that they last through a restart")
		flags.StringSliceVar(&s.config.Origins, "allow-origin", nil, "let pages from `ORIGIN`, or * for any, call the server")
		flags.StringSliceVar(&s.config.Hosts, "allow-host", nil, "on loopback, also answer to the host `NAME`, as a proxy may send it")
	})
	section(cmd, limitSection, func(flags *pflag.FlagSet) {
		flags.Var(&s.maxCost, "max-cost", "look for no path longer than X, unless a request has max_cost")
		flags.DurationVar(&s.config.Timeout, "timeout", s.config.Timeout, "the longest `TIME` for one request")
		flags.Var((*byteSize)(&s.config.MaxBody), "max-body", "the largest body of a request")
		flags.Var(count{&s.config.MaxPairs, 1, math.MaxInt32}, "max-pairs", "the most pairs, or cells of a matrix, in a request")
		flags.Var(count{&s.config.MaxConcurrent, 1, 1 << 20}, "max-concurrent", "requests that run at once")
		flags.Var(count{&s.config.MaxQueue, 0, 1 << 20}, "max-queue", "requests that may wait for a turn, for up to a second")
	})
	s.reading, s.engine = addGraphFlags(cmd), addEngineFlags(cmd)
	addSnapFlags(cmd, &s.config.Snapping)
	return cmd
}

func (s *serving) run(ctx context.Context, path string) (err error) {
	s.config.Token, err = s.token()
	if err != nil {
		return err
	}
	if _, _, err := net.SplitHostPort(s.address); err != nil {
		return wrongCallf("--listen takes HOST:PORT, such as %s, not %q", server.DefaultAddress, s.address)
	}
	if err := s.engine.settle(); err != nil {
		return err
	}
	if err := s.config.Check(); err != nil {
		return wrongCall{err}
	}
	if s.state != "" {
		s.config.Journal, err = live.OpenJournal(string(s.state))
		if err != nil {
			return err
		}
		defer func() { err = cmp.Or(err, s.config.Journal.Close()) }()
	}
	s.reading.detached = true
	g, err := s.reading.load(ctx, s.console, path, s.engine.options()...)
	if err != nil {
		return err
	}
	options := append(s.engine.options(), pipeline.WithProgress(s.showBuild))
	if s.maxCost.given {
		options = append(options, pipeline.WithMaxCost(s.maxCost.value))
	}
	engine, err := pipeline.New(g, options...)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, engine.Close()) }()
	if s.engine.index == pipeline.IndexAlways {
		// An empty batch has the index built, so that no request waits for it.
		if _, err := engine.Batch(ctx, nil); err != nil {
			return err
		}
	}
	s.config.NoIndex = s.engine.index == pipeline.IndexNever
	s.config.Log = log.New(s.stderr, "ppsp-pipe: ", 0)
	handler, err := server.New(ctx, engine, s.config)
	if err != nil {
		return err
	}
	s.engine.limitRuntime()

	listener, err := net.Listen("tcp", s.address)
	if err != nil {
		return fmt.Errorf("%w; choose another address with --listen", err)
	}
	if at, ok := listener.Addr().(*net.TCPAddr); ok && !at.IP.IsLoopback() {
		s.warn("whoever can reach this address can query the graph, and nothing is encrypted")
	}
	s.say(fmt.Sprintf("serving %s at http://%s", inputName(path), listener.Addr()))
	return handler.Serve(ctx, listener)
}

// token is never a flag's value, which other users could see.
func (s *serving) token() (string, error) {
	if s.tokenFile == "" {
		return strings.TrimSpace(os.Getenv("PPSP_TOKEN")), nil
	}
	content, err := os.ReadFile(s.tokenFile)
	token := strings.TrimSpace(string(content))
	if err == nil && token == "" {
		err = fmt.Errorf("%s: the file holds no token", s.tokenFile)
	}
	return token, err
}
