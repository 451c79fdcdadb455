package server

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/app/server"
	"github.com/ppsp-pipe/ppsp/internal/app/server/api"
)

// begin sends a POST with some of a body of the given size, and reads nothing.
func (s *site) begin(path, part string, size int) net.Conn {
	connection, err := net.Dial("tcp", strings.TrimPrefix(s.url, "http://"))
	require.NoError(s, err)
	s.Cleanup(func() { _ = connection.Close() })
	_, err = fmt.Fprintf(connection, "POST %s HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n%s", path, size, part)
	require.NoError(s, err)
	return connection
}

func (s *site) replyOn(connection net.Conn) reply {
	response, err := http.ReadResponse(bufio.NewReader(connection), nil)
	require.NoError(s, err)
	defer response.Body.Close() //nolint:errcheck // It was only read.
	content, err := io.ReadAll(response.Body)
	require.NoError(s, err)
	return reply{status: response.StatusCode, header: response.Header, body: string(content)}
}

// medianLatency sends some ordinary queries, each of which must get 200.
func (s *site) medianLatency() time.Duration {
	times := make([]time.Duration, 201)
	for i := range times {
		start := time.Now()
		s.ok("/v1/route", `{"source":"a","target":"b"}`)
		times[i] = time.Since(start)
	}
	slices.Sort(times)
	return times[len(times)/2]
}

func TestStalledReadersAndUploadsHoldNoSlot(t *testing.T) {
	const clients, vertices = 50, 5000
	// Long ids make an answer of 20 MB, which no socket's buffers hold.
	ids := []string{"a", "b"}
	for len(ids) < vertices {
		ids = append(ids, fmt.Sprintf("%4000d.", len(ids)))
	}
	s := start(t, chain(t, ids...), func(c *server.Config) { c.MaxConcurrent = 2 })
	usual := s.medianLatency()

	const everything, route = `{"sources":["a"]}`, `{"source":"a","target":"b"}`
	var reader, upload net.Conn
	for i := range clients {
		reader = s.begin("/v1/reachable", everything, len(everything))
		s.await(fmt.Sprint("ppsp_requests_stalled ", i+1))
	}
	s.await("ppsp_requests_running 0")
	for range clients {
		upload = s.begin("/v1/route", route[:10], len(route))
	}
	t.Logf("the median latency is %v, and was %v", s.medianLatency(), usual)

	_, err := io.WriteString(upload, route[10:])
	require.NoError(t, err)
	assert.Contains(t, s.replyOn(upload).body, `"distance":1`)
	assert.Equal(t, vertices, strings.Count(s.replyOn(reader).body, "\n"), "a reader that wakes gets its whole answer")
	s.await(fmt.Sprint("ppsp_requests_stalled ", clients-1))
	s.await("ppsp_requests_running 0")
}

func TestLargeUploadsShareABoundThatSparesSmallOnes(t *testing.T) {
	const size = 512 << 10
	s := start(t, chain(t, "a", "b"), func(c *server.Config) { c.MaxBody = size })
	const route = `{"source":"a","target":"b"}`
	padded := strings.Repeat(" ", 200<<10) + route
	var uploads []net.Conn
	for s.send("/v1/route", padded).status != http.StatusTooManyRequests {
		uploads = append(uploads, s.begin("/v1/route", strings.Repeat(" ", size-1), size))
		require.Less(t, len(uploads), 500)
	}
	assert.GreaterOrEqual(t, len(uploads), 64)
	s.ok("/v1/route", route)
	for _, upload := range uploads {
		require.NoError(t, upload.Close())
	}
	require.Eventually(t, func() bool { return s.try(t.Context(), "/v1/route", padded).status == http.StatusOK }, patience, time.Millisecond)
}

func TestASlowBodyGets408AsDocumented(t *testing.T) {
	s := start(t, town(t), func(c *server.Config) { c.Timeout = 50 * time.Millisecond })
	r := s.replyOn(s.begin("/v1/route", "{", 100))
	assert.Equal(t, http.StatusRequestTimeout, r.status)
	assert.Contains(t, r.body, "within the limit of 50ms")
	documented := decode[document](t, s.ok("/openapi.json", ""))[0].Paths["/v1/route"]["post"].Responses
	assert.Contains(t, documented, "408")
	assert.Contains(t, documented, "415")
}

func TestABodyIsJSONUnlessItsTypeSaysOtherwise(t *testing.T) {
	s := start(t, town(t), nil)
	for contentType, want := range map[string]int{
		"text/plain;charset=UTF-8": 200, "application/x-www-form-urlencoded": 200, "Application/JSON; charset=utf-8": 200, "text/csv": 415,
	} {
		assert.Equal(t, want, s.send("/v1/route", `{"source":"1","target":"2"}`, "Content-Type", contentType).status, contentType)
	}
}

func TestRequestsThatMatchNoRouteAreCountedTogether(t *testing.T) {
	s := start(t, town(t), nil)
	s.send("/nothing", "")
	s.send("/v1/else", "")
	s.send("/v1/matrix", "")
	s.await(`ppsp_requests_total{code="404",route="other"} 2`)
	s.await(`ppsp_requests_total{code="405",route="other"} 1`)
}

func TestAWrongBodyIsRefusedCheaplyAndIsNotEchoed(t *testing.T) {
	const size = 1 << 20
	s := start(t, town(t), func(c *server.Config) { c.MaxPairs = 1000 })
	many := func(element string) string { return strings.Repeat(element+",", size/len(element+",")) + element }
	long := strings.Repeat("x", size)
	for _, c := range []struct {
		path, body string
		status     int
		says       string
	}{
		{"/v1/batch", `{"pairs":[` + many("{}") + `]}`, 422, "body.pairs[0]"},
		{"/v1/route", `{"close_vertices":[` + many("1") + `]}`, 422, "body.close_vertices[0]"},
		{"/v1/route", `{"source":[` + many("{}") + `]}`, 413, "body.source has more parts than the limit"},
		{"/v1/matrix", `{"sources":[` + many("0") + `]}`, 413, "--max-pairs"},
		{"/v1/matrix", `[` + many("{}") + `]`, 422, "expected object"},
		{"/v1/route", `{"source":"1","target":"` + long + `"}`, 422, "body.target: unknown vertex"},
		{"/v1/route", `{"source":"1","target":"2","` + long + `":1}`, 422, "unexpected property"},
		{"/v1/route", `{"source":"` + long, 400, "JSON"},
		{"/v1/batch", `{"pairs":[{"source":"1","target":"` + long + `"}]}`, 200, "unknown vertex"},
		{"/route/v1/car/" + long[:size/2], "", 400, "not longitude,latitude"},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		r := s.send(c.path, c.body)
		runtime.ReadMemStats(&after)
		assert.Equal(t, c.status, r.status, c.says)
		require.Less(t, len(r.body), 2000, c.says)
		assert.Contains(t, r.body, c.says)
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(64*size), "%s: all that was allocated, garbage included", c.says)
	}
}

func TestFieldsMatchInAnyCaseAndAnOptionalOneMayBeNull(t *testing.T) {
	body := `{"Source":"1","target":"3","via":null,"CLOSE":[{"source":"2","target":"3"}]}`
	assert.Equal(t, 40.0, distanceOf(decode[api.Answer](t, start(t, town(t), nil).ok("/v1/route", body))[0].Distance))
}
