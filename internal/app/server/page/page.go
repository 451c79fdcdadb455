// Package page is the server's one web page: its files, which are embedded and
// load nothing from elsewhere, and the drawing of the graph that it fetches.
// assets/app.js says how the files fit together.
package page

import (
	"bytes"
	"cmp"
	"embed"
	"fmt"
	"hash/crc32"
	"net/http"
	"path"
	"time"
)

//go:embed assets
var assets embed.FS

// policy has the browser enforce that the page needs no network, and that no
// text in a graph can become markup. The one trusted type is the painter's address.
const policy = "default-src 'self'; base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'; trusted-types painter"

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
		name := path.Join(r.PathValue("folder"), cmp.Or(r.PathValue("file"), "index.html"))
		content, err := assets.ReadFile("assets/" + name)
		if err != nil {
			http.NotFound(w, r)
			return
		}
		w.Header().Set("Content-Security-Policy", policy)
		newFile(contentTypes[path.Ext(name)], content).send(w, r)
	}
	handle("GET /{$}", serve)
	handle("GET /page/{file}", serve)
	handle("GET /page/{folder}/{file}", serve)
}

// file is something to send, with a tag that changes when its content does.
type file struct {
	contentType, tag string
	content          []byte
}

func newFile(contentType string, content []byte) file {
	return file{contentType, fmt.Sprintf(`"%x-%x"`, len(content), crc32.ChecksumIEEE(content)), content}
}

// send lets the browser keep the content, as long as it asks whether it changed.
func (f file) send(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", f.contentType)
	w.Header().Set("Cache-Control", "no-cache")
	w.Header().Set("ETag", f.tag)
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(f.content))
}
