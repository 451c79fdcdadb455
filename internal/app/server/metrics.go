package server

import (
	"net/http"
	"strings"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/ppsp-pipe/ppsp/pipeline"
)

// metrics is one server's Prometheus registry. Routes are labelled by pattern,
// so no request can add a series of its own.
type metrics struct {
	registry *prometheus.Registry
	requests *prometheus.CounterVec
	seconds  *prometheus.HistogramVec
}

func newMetrics(engine *pipeline.Engine, g *gate) *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	with := promauto.With(prometheus.WrapRegistererWithPrefix("ppsp_", registry))
	gauge := func(name, help string, value func() int) {
		with.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, func() float64 { return float64(value()) })
	}
	counter := func(name, help string, value func() int64) {
		with.NewCounterFunc(prometheus.CounterOpts{Name: name, Help: help}, func() float64 { return float64(value()) })
	}
	gauge("requests_running", "Requests that are being answered.", func() int { return len(g.running) })
	gauge("requests_waiting", "Requests that wait for a turn.", func() int { return int(g.waiting.Load()) })
	gauge("requests_stalled", "Requests that wait for their client to read.", func() int { return len(g.stalled) })
	gauge("graph_vertices", "Vertices of the graph.", func() int { return engine.Graph().NumVertices() })
	gauge("graph_edges", "Edges of the graph, closed ones included.", func() int { return engine.Graph().NumEdges() })
	gauge("index_bytes", "Memory of the index; 0 while the graph has none.", func() int { return int(engine.Index().Bytes) })
	gauge("index_building", "1 while an index is being built, and otherwise 0.", func() int {
		if engine.Index().Building {
			return 1
		}
		return 0
	})
	with.NewCounterFunc(prometheus.CounterOpts{Name: "index_seconds_total", Help: "Time spent building indexes."},
		func() float64 { return engine.Stats().IndexTime.Seconds() })
	counter("rounds_total", "Rounds of all searches.", func() int64 { return engine.Stats().Rounds })
	counter("vertices_scanned_total", "Vertices scanned by all searches.", func() int64 { return engine.Stats().VerticesScanned })
	counter("arcs_relaxed_total", "Arcs relaxed by all searches.", func() int64 { return engine.Stats().ArcsRelaxed })
	counter("messages_total", "Relaxations that crossed between shards.", func() int64 { return engine.Stats().Messages })
	return &metrics{
		registry: registry,
		requests: with.NewCounterVec(prometheus.CounterOpts{
			Name: "requests_total", Help: "Finished requests, by route and HTTP status.",
		}, []string{"route", "code"}),
		seconds: with.NewHistogramVec(prometheus.HistogramOpts{
			Name: "request_duration_seconds", Help: "Time from a request's arrival to the end of its answer.",
			Buckets: prometheus.ExponentialBuckets(0.00025, 4, 10),
		}, []string{"route"}),
	}
}

func (m *metrics) handler() http.Handler {
	return promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{})
}

// otherRoute is the label of the requests that match no route.
const otherRoute = "other"

// routeOf returns the label of a pattern of an http.ServeMux.
func routeOf(pattern string) string {
	_, path, _ := strings.Cut(pattern, "/")
	return "/" + strings.TrimSuffix(path, "{$}")
}

func (m *metrics) observe(label string, handler http.HandlerFunc) http.Handler {
	route := prometheus.Labels{"route": label}
	return promhttp.InstrumentHandlerCounter(m.requests.MustCurryWith(route),
		promhttp.InstrumentHandlerDuration(m.seconds.MustCurryWith(route), handler))
}
