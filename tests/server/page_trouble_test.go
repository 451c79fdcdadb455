package server

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"

	"github.com/ppsp-pipe/ppsp/internal/app/server"
	"github.com/ppsp-pipe/ppsp/loader"
)

// front is one address behind which a test changes what answers.
type front struct {
	url     string
	handler atomic.Pointer[http.HandlerFunc]
}

func newFront(t *testing.T, handler http.HandlerFunc) *front {
	f := &front{}
	f.become(handler)
	listener := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { (*f.handler.Load())(w, r) }))
	t.Cleanup(func() {
		listener.CloseClientConnections()
		listener.Close()
	})
	f.url = listener.URL
	return f
}

func (f *front) become(handler http.HandlerFunc) { f.handler.Store(&handler) }

// failing answers routes as told, and all else as the server does.
func failing(s *site, route http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/v1/route" {
			route(w, r)
			return
		}
		s.server.ServeHTTP(w, r)
	}
}

func refuse(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusServiceUnavailable) }

func hang(_ http.ResponseWriter, r *http.Request) {
	_, _ = io.Copy(io.Discard, r.Body) // Only then does the server notice that the client has left.
	<-r.Context().Done()
}

func cutAtOnce(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }

func cutMidway(w http.ResponseWriter, _ *http.Request) {
	_, _ = io.WriteString(w, `{"source":`)
	_ = http.NewResponseController(w).Flush()
	panic(http.ErrAbortHandler)
}

func TestTroubleWithTheServerIsNamedAndPasses(t *testing.T) {
	onEachScreen(t, func(t *testing.T, p tab) {
		s := start(t, exampleTown(t), nil)
		f := newFront(t, s.server.ServeHTTP)
		p.visit(f.url, "id=Station&id=Harbour")
		recovers := func() {
			t.Helper()
			f.become(s.server.ServeHTTP)
			p.awaitText("#distance", "19")
			p.await(`document.getElementById("status").textContent === ""`)
		}
		for _, c := range []struct {
			handler http.HandlerFunc
			message string
		}{
			{failing(s, refuse), "busy or starting (503)"},
			{failing(s, cutMidway), "connection to the server is lost"},
			{cutAtOnce, "connection to the server is lost"},
		} {
			f.become(c.handler)
			p.press("#reverse")
			p.awaitText("#status", c.message)
			assert.Empty(t, p.texts("#distance, .lines .route"), "the last answer was to another question")
			recovers() // by itself
		}

		p.setPace(frozen)
		f.become(failing(s, refuse))
		p.press("#reverse")
		f.become(s.server.ServeHTTP)
		p.press("#retry")
		assert.Equal(t, 19.0, p.distance())

		p.setPace(brisk)
		f.become(failing(s, hang))
		p.begin(p.pressing("#reverse"))
		p.awaitText("#status", "Waiting for the server")
		p.setPace(racing)
		p.begin(p.pressing("#reverse"))
		p.awaitText("#status", "did not answer within 305 seconds")
		p.setPace(brisk)
		recovers()
	})
}

func TestADragHasOneRequestInFlightAndTheLatestPositionWins(t *testing.T) {
	onEachScreen(t, func(t *testing.T, p tab) {
		g := exampleTown(t)
		s := start(t, g, nil)
		f := newFront(t, s.server.ServeHTTP)
		p.visit(f.url, "id=Station&id=Harbour")
		var requests atomic.Int32
		release := make(chan struct{})
		f.become(failing(s, func(w http.ResponseWriter, r *http.Request) {
			requests.Add(1)
			select {
			case <-release:
				s.server.ServeHTTP(w, r)
			case <-t.Context().Done():
			}
		}))
		p.begin(p.hand(down, p.pixelOf(g, "Harbour")))
		for _, id := range []string{"Park", "School", "Library", "Mill"} {
			at := p.pixelOf(g, id)
			p.begin(p.hand(move, at))
			p.await(fmt.Sprintf(`Math.abs(document.querySelector(".markers .to").getBoundingClientRect().left + 12 - %g) < 2`, at.X))
		}
		close(release)
		p.await(`document.getElementById("distance").textContent === "6"`)
		assert.EqualValues(t, 2, requests.Load())
	})
}

func TestAnOpenPageFollowsARestartWithAnotherProfile(t *testing.T) {
	onEachScreen(t, func(t *testing.T, p tab) {
		f := newFront(t, start(t, village(t, loader.WithProfile("all")), nil).server.ServeHTTP)
		p.visit(f.url, "at="+westEnd+"&at="+millEnd)
		assert.Equal(t, "1.09 km", p.text("#distance"))

		f.become(start(t, village(t, loader.WithProfile("drive")), nil).server.ServeHTTP)
		p.press("#reverse")
		assert.Regexp(t, `^\d min \d+ s$`, p.text("#distance"))
		assert.Equal(t, "1.09 km", p.text("#length"))
		for share, want := range []pixel{p.pixelAt(7.408, 43.704), p.pixelAt(7.4, 43.7)} {
			assert.InDelta(t, want.X, p.along("route", float64(share)).X, 1)
			assert.InDelta(t, want.Y, p.along("route", float64(share)).Y, 1)
		}

		f.become(start(t, chain(t, "a", "b"), nil).server.ServeHTTP)
		p.press("#reverse")
		assert.Contains(t, p.text("#about"), "no coordinates")
		assert.Contains(t, p.text("#result"), "Stop 1 is not on the graph")
	})
}

func TestAnAddressThatMakesNoSenseIsSkipped(t *testing.T) {
	p := browse(t, start(t, exampleTown(t), nil).url)
	p.do(chromedp.Navigate(evaluate[string](p, "location.origin") +
		"/#id=Station&at=x&id=Harbour&close=1&link=[&view=1,2,3&route=9&tab=none&algorithm=none&reachFrom=-1"))
	assert.Equal(t, 19.0, p.distance())
	p.press("#tab-compare")
	assert.Len(t, p.boxes(".lines .route"), 1)
}

func TestNewWeightsKeepTheDrawing(t *testing.T) {
	s := start(t, town(t), func(c *server.Config) { c.Token = "sesame" })
	drawing := s.ok("/page/geometry", "")
	s.ok("/v1/updates", `{"reweight":[{"source":"1","target":"2","weight":99}]}`, "Authorization", "Bearer sesame")
	assert.Equal(t, drawing, s.ok("/page/geometry", ""))
}
