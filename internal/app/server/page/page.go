// Package page is the server's one web page: its files, which are embedded and
// load nothing from elsewhere, and the drawing of the graph that it fetches.
package page

import (
	"bytes"
	"cmp"
	"embed"
	"fmt"
	"hash/crc32"
	"net/http"
	"path"
	"sync"
	"time"
	"weak"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

//go:embed assets
var assets embed.FS

// policy has the browser enforce that the page needs no network, and that no
// text in a graph can become markup.
const policy = "default-src 'self'; base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'"

// Mux registers a handler, as http.ServeMux.HandleFunc does.
type Mux func(pattern string, handler func(http.ResponseWriter, *http.Request))

// The system's table of types is not used, since on Windows it may be wrong.
var contentTypes = map[string]string{
	".html": "text/html; charset=utf-8",
	".css":  "text/css; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".svg":  "image/svg+xml",
}

// RegisterFiles adds the routes of the page and its files.
func RegisterFiles(handle Mux) {
	serve := func(w http.ResponseWriter, r *http.Request) {
		name := cmp.Or(r.PathValue("file"), "index.html")
		content, err := assets.ReadFile("assets/" + name)
		if err != nil {
			http.NotFound(w, r)
			return
		}
		w.Header().Set("Content-Security-Policy", policy)
		send(w, r, contentTypes[path.Ext(name)], content)
	}
	handle("GET /{$}", serve)
	handle("GET /page/{file}", serve)
}

// RegisterGeometry adds the route of the drawing, which is made when it is first
// asked for, and again after an update. It has no content if the graph cannot
// be drawn.
func RegisterGeometry(handle Mux, engine *pipeline.Engine) {
	var (
		mutex   sync.Mutex
		version weak.Pointer[graph.Graph]
		drawing []byte
	)
	current := func() []byte {
		mutex.Lock()
		defer mutex.Unlock()
		if g := engine.Graph(); g != version.Value() {
			version, drawing = weak.Make(g), draw(g)
		}
		return drawing
	}
	handle("GET /page/geometry", func(w http.ResponseWriter, r *http.Request) {
		if content := current(); content != nil {
			send(w, r, "application/octet-stream", content)
		} else {
			w.WriteHeader(http.StatusNoContent)
		}
	})
}

// send lets the browser keep the content, as long as it asks whether it changed.
func send(w http.ResponseWriter, r *http.Request, contentType string, content []byte) {
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("Cache-Control", "no-cache")
	w.Header().Set("ETag", fmt.Sprintf(`"%x-%x"`, len(content), crc32.ChecksumIEEE(content)))
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(content))
}
