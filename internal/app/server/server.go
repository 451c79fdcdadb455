// Package server puts an engine behind HTTP. It owns the listener, the rules
// for who is let in and how many at once, and the metrics. The routes belong to
// its packages api, osrm and page.
package server

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/ppsp-pipe/ppsp/internal/app/live"
	"github.com/ppsp-pipe/ppsp/internal/app/server/api"
	"github.com/ppsp-pipe/ppsp/internal/app/server/osrm"
	"github.com/ppsp-pipe/ppsp/internal/app/server/page"
	"github.com/ppsp-pipe/ppsp/internal/app/service"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// DefaultAddress is on loopback, so that nothing is exposed by accident.
const DefaultAddress = "127.0.0.1:8080"

const (
	headerTimeout = 10 * time.Second
	idleTimeout   = 2 * time.Minute
	// writeGrace is how long after a query's deadline its answer may take to send.
	writeGrace = 10 * time.Second
)

// Config is a server's settings. Start from DefaultConfig.
type Config struct {
	service.Limits
	// MaxConcurrent requests run at once, and MaxQueue more may wait briefly.
	MaxConcurrent, MaxQueue int
	// Token turns on updates and the snapshot, for requests that carry it.
	Token string
	// Journal, if not nil, keeps the updates across restarts.
	Journal *live.Journal
	// Origins may call the server from a browser; "*" is any.
	Origins []string
	// Hosts are the names, besides localhost, under which a request may arrive
	// on loopback; "*" is any.
	Hosts []string
	// Log, if not nil, gets the faults of connections and handlers, and notices of clients' mistakes.
	Log *log.Logger
}

// DefaultConfig returns limits that suit this machine.
func DefaultConfig() Config {
	return Config{
		Limits:        service.Limits{MaxBody: 8 << 20, MaxPairs: 250_000, Timeout: 30 * time.Second},
		MaxConcurrent: max(4, 2*runtime.GOMAXPROCS(0)),
		MaxQueue:      256,
	}
}

// Check says which setting is out of range, by the name of its flag.
func (c *Config) Check() error {
	switch {
	case c.MaxBody < 1:
		return errors.New("--max-body must be at least 1 byte")
	case c.MaxPairs < 1:
		return errors.New("--max-pairs must be at least 1")
	case c.Timeout <= 0:
		return errors.New("--timeout must be more than 0")
	case c.MaxConcurrent < 1:
		return errors.New("--max-concurrent must be at least 1")
	case c.MaxQueue < 0:
		return errors.New("--max-queue must not be negative")
	case strings.ContainsFunc(c.Token, func(r rune) bool { return r <= ' ' || r > '~' }):
		return errors.New("the token must be printable ASCII without spaces, to fit in a header")
	}
	return nil
}

// Server is an http.Handler for one engine, which it does not close.
type Server struct {
	config   Config
	mux      *http.ServeMux
	patterns []string
	gate     *gate
	uploads  *uploads
	metrics  *metrics
	// updateGate is for updates alone, so that they never wait behind queries.
	updateGate *gate
	// routes is the mux, behind the rules for other origins.
	routes http.Handler
	// unknownHost and unknownRoute refuse a request, and count it.
	unknownHost, unknownRoute http.Handler
}

// New returns a server for the engine. It makes the journal's updates, and indexes
// the graph's coordinates.
func New(ctx context.Context, engine *pipeline.Engine, config Config) (*Server, error) {
	if err := config.Check(); err != nil {
		return nil, err
	}
	versions, err := live.New(ctx, engine, config.Journal)
	if err != nil {
		return nil, err
	}
	shared, err := service.New(engine, versions, config.Limits)
	if err != nil {
		return nil, err
	}
	if config.Log == nil {
		config.Log = log.New(io.Discard, "", 0)
	}
	s := &Server{config: config, mux: http.NewServeMux(), gate: newGate(config.MaxConcurrent, config.MaxQueue)}
	s.uploads = newUploads(config.Limits)
	s.updateGate = newGate(config.MaxConcurrent, config.MaxQueue)
	s.metrics = newMetrics(engine, s.gate)
	s.unknownHost = s.metrics.observe(otherRoute, refuseHost)
	s.unknownRoute = s.metrics.observe(otherRoute, s.refuseUnknown)

	// Health, metrics and static files cost nothing, and answer under any load.
	s.handle("GET /healthz", health)
	s.handle("GET /metrics", s.metrics.handler().ServeHTTP)
	page.RegisterFiles(s.handle)

	queries := gated{s, api.Refuse}
	document := api.Register(queries, shared, config.Token)
	s.handle("GET /openapi.json", api.Document(document))
	page.RegisterGeometry(queries.HandleFunc, engine)
	osrm.Register(gated{s, osrm.Refuse}.HandleFunc, shared, config.Log, document)
	s.routes = shareWithOrigins(config.Origins, http.HandlerFunc(s.route))
	return s, nil
}

func (s *Server) handle(pattern string, handler func(http.ResponseWriter, *http.Request)) {
	s.patterns = append(s.patterns, pattern)
	s.mux.Handle(pattern, s.metrics.observe(routeOf(pattern), handler))
}

// Patterns returns the routes, as patterns of an http.ServeMux.
func (s *Server) Patterns() []string { return slices.Sorted(slices.Values(s.patterns)) }

func health(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "application/json")
	fmt.Fprintln(w, `{"status":"ok"}`)
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("X-Content-Type-Options", "nosniff")
	if !s.knowsHost(r) {
		s.unknownHost.ServeHTTP(w, r)
		return
	}
	s.routes.ServeHTTP(w, r)
}

func (s *Server) route(w http.ResponseWriter, r *http.Request) {
	if _, pattern := s.mux.Handler(r); pattern == "" {
		s.unknownRoute.ServeHTTP(w, r)
		return
	}
	s.mux.ServeHTTP(w, r)
}

// Serve answers on the listener until ctx ends. It then stops listening and lets
// the running requests finish, which they do within their time limit.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	longest := s.uploads.timeout + queueWait + s.config.Timeout + writeGrace
	server := &http.Server{
		Handler:           s,
		ReadHeaderTimeout: headerTimeout,
		ReadTimeout:       longest,
		WriteTimeout:      longest,
		IdleTimeout:       idleTimeout,
		ErrorLog:          s.config.Log,
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return errors.Join(err, server.Close())
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), longest)
	defer cancel()
	if err := server.Shutdown(grace); err != nil {
		return errors.Join(fmt.Errorf("waiting for requests to finish: %w", err), server.Close())
	}
	return nil
}
