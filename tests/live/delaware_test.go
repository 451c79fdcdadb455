package live

import (
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/ppsp-pipe/ppsp/internal/app/live"
	"github.com/ppsp-pipe/ppsp/internal/app/server"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/loader"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// delaware is a server with a state, on a real map, and a client for it.
type delaware struct {
	*testing.B
	url     string
	engine  *pipeline.Engine
	graph   *layout.Graph
	edges   []layout.Edge // of the largest component
	loading time.Duration
}

func serveDelaware(b *testing.B) *delaware {
	path := filepath.Join(os.Getenv("PPSP_TEST_DATA"), "osm", "delaware-latest.osm.pbf")
	if _, err := os.Stat(path); err != nil {
		b.Skip("PPSP_TEST_DATA has no osm/delaware-latest.osm.pbf")
	}
	start := time.Now()
	g, err := loader.Open(b.Context(), path)
	require.NoError(b, err)
	d := &delaware{B: b, graph: layout.Of(g), loading: time.Since(start)}
	d.edges = slices.DeleteFunc(d.graph.EdgeList(), func(e layout.Edge) bool { return d.graph.Component(e.Tail) > 0 })

	d.engine, err = pipeline.New(g)
	require.NoError(b, err)
	config := server.DefaultConfig()
	config.Token = "token"
	config.Journal, err = live.OpenJournal(b.TempDir())
	require.NoError(b, err)
	handler, err := server.New(b.Context(), d.engine, config)
	require.NoError(b, err)
	site := httptest.NewServer(handler)
	d.url = site.URL
	b.Cleanup(func() {
		site.Close()
		require.NoError(b, d.engine.Close())
		require.NoError(b, config.Journal.Close())
	})
	d.untilIndexed()
	return d
}

func (d *delaware) try(path, body string) (string, error) {
	request, err := http.NewRequestWithContext(d.Context(), http.MethodPost, d.url+path, strings.NewReader(body))
	if err != nil {
		return "", err
	}
	request.Header.Set("Authorization", "Bearer token")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return "", err
	}
	defer response.Body.Close() //nolint:errcheck // It was only read.
	answer, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode != http.StatusOK {
		err = fmt.Errorf("%s: %s", response.Status, answer)
	}
	return string(answer), err
}

func (d *delaware) post(path, body string) string {
	answer, err := d.try(path, body)
	require.NoError(d, err)
	return answer
}

func (d *delaware) ends(tail, head uint32) string {
	return fmt.Sprintf(`"source": %q, "target": %q`, d.graph.ID(tail), d.graph.ID(head))
}

func (d *delaware) randomEdge() layout.Edge { return d.edges[rand.IntN(len(d.edges))] }

func (d *delaware) randomEnds() string { return d.ends(d.randomEdge().Tail, d.randomEdge().Head) }

// untilIndexed asks for routes until the server has built an index by itself.
func (d *delaware) untilIndexed() time.Duration {
	start := time.Now()
	for index := d.engine.Index(); index.Kind != "hierarchy" || index.Building; index = d.engine.Index() {
		d.post("/v1/route", "{"+d.randomEnds()+"}")
	}
	return time.Since(start)
}

func median(times []time.Duration) time.Duration {
	return slices.Sorted(slices.Values(times))[len(times)/2]
}

func (d *delaware) reportShareOfLoad(times []time.Duration) {
	d.ReportMetric(0, "ns/op")
	d.ReportMetric(d.loading.Seconds(), "s/load")
	d.ReportMetric(median(times).Seconds(), "s/answer")
	d.ReportMetric(float64(median(times))/float64(d.loading), "answer/load")
}

// BenchmarkAddedEdge times an update that adds a bridge, and the first route over it.
// The route's ends are ids, or points, which need the snapping to follow too.
func BenchmarkAddedEdge(b *testing.B) {
	for _, form := range []string{"ids", "points"} {
		b.Run(form, func(b *testing.B) {
			d := serveDelaware(b)
			var times []time.Duration
			var recovery time.Duration
			for b.Loop() {
				tail, head := d.randomEdge().Tail, d.randomEdge().Head
				ends := d.ends(tail, head)
				if form == "points" {
					from, to := d.graph.Coordinates(tail), d.graph.Coordinates(head)
					ends = fmt.Sprintf(`"source": [%v, %v], "target": [%v, %v]`, from[0], from[1], to[0], to[1])
				}
				start := time.Now()
				d.post("/v1/updates", `{"add": [{`+ends+`, "weight": 0.5}]}`)
				answer := d.post("/v1/route", "{"+ends+"}")
				times = append(times, time.Since(start))
				if form == "ids" {
					require.Contains(b, answer, `"distance":0.5,`)
				}
				recovery = max(recovery, d.untilIndexed())
			}
			d.reportShareOfLoad(times)
			b.ReportMetric(recovery.Seconds(), "s/index")
		})
	}
}

// BenchmarkTrafficFile times new speeds for 100,000 steps, in random order, and the first
// route after them.
func BenchmarkTrafficFile(b *testing.B) {
	d := serveDelaware(b)
	var updates, times []time.Duration
	watched := rand.Perm(len(d.edges))[:100_000]
	for b.Loop() {
		d.untilIndexed()
		var file strings.Builder
		for _, i := range watched {
			fmt.Fprintf(&file, "%s,%s,%d\n", d.graph.ID(d.edges[i].Tail), d.graph.ID(d.edges[i].Head), 5+rand.IntN(60))
		}
		start := time.Now()
		require.Contains(b, d.post("/v1/speeds", file.String()), `"applied":100000`)
		updates = append(updates, time.Since(start))
		d.post("/v1/route", "{"+d.randomEnds()+"}")
		times = append(times, time.Since(start))
	}
	d.reportShareOfLoad(times)
	b.ReportMetric(float64(median(updates))/float64(d.loading), "update/load")
}

// BenchmarkRoutesDuringUpdates compares the rate of two clients' routes, at rest and
// while another reweights a random edge 100 times a second.
func BenchmarkRoutesDuringUpdates(b *testing.B) {
	d := serveDelaware(b)
	var atRest, during, updates int
	for b.Loop() {
		routes, _ := d.countForASecond(false)
		atRest += routes
		routes, made := d.countForASecond(true)
		during, updates = during+routes, updates+made
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(atRest)/float64(b.N), "routes/s")
	b.ReportMetric(float64(updates)/float64(b.N), "updates/s")
	b.ReportMetric(float64(during)/float64(atRest), "kept")
}

func (d *delaware) countForASecond(updating bool) (routes, updates int) {
	start := time.Now()
	var clients errgroup.Group
	var counts [2]int
	for i := range counts {
		clients.Go(func() (err error) {
			for ; err == nil && time.Since(start) < time.Second; counts[i]++ {
				_, err = d.try("/v1/route", "{"+d.randomEnds()+"}")
			}
			return err
		})
	}
	for ; updating && time.Since(start) < time.Second; updates++ {
		e := d.randomEdge()
		d.post("/v1/updates", fmt.Sprintf(`{"reweight": [{%s, "weight": %v}]}`, d.ends(e.Tail, e.Head), e.Weight*(0.8+rand.Float64())))
		time.Sleep(time.Until(start.Add(time.Duration(updates+1) * 10 * time.Millisecond)))
	}
	require.NoError(d, clients.Wait())
	return counts[0] + counts[1], updates
}
