package server

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/server"
	"github.com/ppsp-pipe/ppsp/internal/app/server/api"
	"github.com/ppsp-pipe/ppsp/internal/tools/oracle"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// brake is a heuristic that slows A* down until it is released.
type brake struct {
	delay    time.Duration // of each call
	released chan struct{}
	calls    atomic.Int64
	release  func()
}

func (b *brake) LowerBound(_, _ graph.Vertex) float64 {
	b.calls.Add(1)
	select {
	case <-b.released:
	case <-time.After(b.delay):
	}
	return 0
}

const (
	stopped  = time.Hour
	crawling = 5 * time.Millisecond
	// slowRoute takes minutes when crawling, and has the distance 49999.
	slowRoute = `{"source":"0","target":"49999","algorithm":"astar"}`
)

func braked(t *testing.T, delay time.Duration, configure func(*server.Config)) (*site, *brake) {
	ids := make([]string, 50_000)
	for i := range ids {
		ids[i] = strconv.Itoa(i)
	}
	b := &brake{delay: delay, released: make(chan struct{})}
	b.release = sync.OnceFunc(func() { close(b.released) })
	s := start(t, chain(t, ids...), configure, pipeline.WithHeuristic(b))
	t.Cleanup(b.release)
	return s, b
}

func (s *site) later(ctx context.Context, path, body string) <-chan reply {
	done := make(chan reply, 1)
	go func() { done <- s.try(ctx, path, body) }()
	return done
}

// await returns once the metrics hold the line.
func (s *site) await(line string) {
	s.Helper()
	require.Eventually(s, func() bool {
		return strings.Contains(s.try(s.Context(), "/metrics", "").body, "\n"+line+"\n")
	}, patience, 2*time.Millisecond, line)
}

func TestAFullServerRefusesAndStaysHealthy(t *testing.T) {
	s, b := braked(t, stopped, func(c *server.Config) { c.MaxConcurrent, c.MaxQueue = 1, 0 })
	running := s.later(t.Context(), "/v1/route", slowRoute)
	s.await("ppsp_requests_running 1")
	refused := s.send("/v1/route", slowRoute)
	assert.Equal(t, http.StatusTooManyRequests, refused.status)
	assert.Equal(t, "1", refused.header.Get("Retry-After"))
	assert.Contains(t, s.send("/nearest/v1/car/0,0", "").body, `"code":"TooManyRequests"`)
	assert.JSONEq(t, `{"status":"ok"}`, s.ok("/healthz", ""))
	b.release()
	assert.Contains(t, (<-running).body, `"distance":49999`)
	s.await(`ppsp_requests_total{code="429",route="/v1/route"} 1`)
}

func TestARequestWaitsOnlyBrieflyForItsTurn(t *testing.T) {
	s, _ := braked(t, stopped, func(c *server.Config) { c.MaxConcurrent, c.MaxQueue = 1, 1 })
	s.later(t.Context(), "/v1/route", slowRoute)
	s.await("ppsp_requests_running 1")
	assert.Equal(t, http.StatusServiceUnavailable, s.send("/v1/route", slowRoute).status)
	s.await("ppsp_requests_waiting 0")
}

func TestAClientThatLeavesCancelsItsQuery(t *testing.T) {
	s, b := braked(t, crawling, func(c *server.Config) { c.Timeout = time.Hour })
	for path, body := range map[string]string{
		"/v1/route": slowRoute, "/v1/batch": `{"pairs":[{"source":"0","target":"49999"}],"algorithm":"astar"}`,
	} {
		ctx, leave := context.WithCancel(t.Context())
		b.calls.Store(0)
		left := s.later(ctx, path, body)
		require.Eventually(t, func() bool { return b.calls.Load() > 0 }, patience, time.Millisecond, "the search begins")
		leave()
		require.ErrorIs(t, (<-left).err, context.Canceled)
		s.await("ppsp_requests_running 0")
	}
	s.await(`ppsp_requests_total{code="499",route="/v1/route"} 1`)
}

// outOfTime returns the reply to a request whose search meets the time limit. A
// busy machine may use up the limit before the search begins; it then gets more.
func outOfTime(t *testing.T, path, body string) reply {
	for limit := 200 * time.Millisecond; ; limit *= 2 {
		s, b := braked(t, crawling, func(c *server.Config) { c.Timeout = limit })
		if r := s.send(path, body); b.calls.Load() > 0 || limit > time.Minute {
			return r
		}
	}
}

func TestAQueryEndsAtTheTimeLimit(t *testing.T) {
	r := outOfTime(t, "/v1/route", slowRoute)
	assert.Equal(t, http.StatusGatewayTimeout, r.status)
	assert.Contains(t, r.body, "--timeout")

	r = outOfTime(t, "/v1/batch", `{"pairs":[{"source":"0","target":"49999"},{"source":"1","target":"40000"}],"algorithm":"astar"}`)
	lines := decode[api.Answer](t, r.body)
	require.Len(t, lines, 2)
	for i, target := range []string{"49999", "40000"} {
		assert.Equal(t, api.Answer{Source: strconv.Itoa(i), Target: target, Status: "error", Error: lines[0].Error}, lines[i])
		assert.Contains(t, lines[i].Error, "--timeout")
	}
}

func TestABatchSendsAnAnswerWhileLaterOnesAreUnsolved(t *testing.T) {
	s, b := braked(t, stopped, nil)
	response, err := s.client.Post(s.url+"/v1/batch", "application/json",
		strings.NewReader(`{"pairs":[{"source":"7","target":"7"},{"source":"0","target":"49999"}],"algorithm":"astar"}`))
	require.NoError(t, err)
	defer response.Body.Close() //nolint:errcheck // It was only read.
	lines := bufio.NewScanner(response.Body)
	require.True(t, lines.Scan())
	assert.Contains(t, lines.Text(), `"distance":0`)
	b.release()
	require.True(t, lines.Scan())
	assert.Contains(t, lines.Text(), `"distance":49999`)
}

func TestShutdownFinishesWhatIsRunning(t *testing.T) {
	s, b := braked(t, stopped, nil)
	running := s.later(t.Context(), "/v1/route", slowRoute)
	s.await("ppsp_requests_running 1")
	ended := make(chan error, 1)
	go func() { ended <- s.stop() }()
	require.Eventually(t, func() bool { return s.try(t.Context(), "/healthz", "").err != nil }, patience, time.Millisecond)
	assert.Empty(t, ended)
	b.release()
	assert.Contains(t, (<-running).body, `"distance":49999`)
	assert.NoError(t, <-ended)
}

func TestTenTimesTheCapacityGetsRightAnswersOrCleanRefusalsInFlatMemory(t *testing.T) {
	const running, waiting, clients, waves, answersInAWave = 2, 2, 10 * (2 + 2), 5, 150
	g := roads(t, 140)
	s := start(t, g, func(c *server.Config) { c.MaxConcurrent, c.MaxQueue = running, waiting })
	type question struct {
		path, body string
		want       float64
	}
	var questions []question
	dijkstra, r := oracle.New(g), rand.New(rand.NewPCG(3, 4))
	for i := range 40 {
		source, target := strconv.Itoa(1+r.IntN(g.NumVertices())), strconv.Itoa(1+r.IntN(g.NumVertices()))
		q := question{"/v1/route", fmt.Sprintf(`{"source":%q,"target":%q}`, source, target), dijkstra.Distance(vertex(t, g, source), vertex(t, g, target))}
		if i%2 == 0 {
			q.path, q.body = "/v1/batch", `{"paths":true,"pairs":[`+q.body+`]}`
		}
		questions = append(questions, q)
	}

	var answered, refused atomic.Int64
	client := func(until int64) {
		for answered.Load() < until && !t.Failed() {
			q := questions[rand.IntN(len(questions))]
			var body struct {
				Distance *float64
				Detail   string
			}
			got := s.try(t.Context(), q.path, q.body)
			if !assert.NoError(t, got.err) || !assert.NoError(t, json.Unmarshal([]byte(got.body), &body)) {
				return
			}
			if got.status == http.StatusOK {
				answered.Add(1)
				assert.Equal(t, q.want, distanceOf(body.Distance), q.body)
				continue
			}
			refused.Add(1)
			assert.Contains(t, []int{http.StatusTooManyRequests, http.StatusServiceUnavailable}, got.status)
			assert.Contains(t, body.Detail, "try again")
			assert.NotEmpty(t, got.header.Get("Retry-After"))
			time.Sleep(5 * time.Millisecond)
		}
	}
	var heaps []int64
	for wave := range int64(waves) {
		var crowd sync.WaitGroup
		for range clients {
			crowd.Go(func() { client((wave + 1) * answersInAWave) })
		}
		crowd.Wait()
		s.await("ppsp_requests_running 0")
		s.await("ppsp_requests_waiting 0")
		runtime.GC()
		runtime.GC() // The second empties the pools.
		var memory runtime.MemStats
		runtime.ReadMemStats(&memory)
		heaps = append(heaps, int64(memory.HeapAlloc))
	}
	t.Logf("%d answers, %d refusals; live heap after each wave: %v", answered.Load(), refused.Load(), heaps)
	assert.Positive(t, refused.Load())
	assert.Less(t, heaps[waves-1]-heaps[0], int64(2<<20), "the live heap grew")
}
