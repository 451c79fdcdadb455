package server

import (
	"fmt"
	"net/http"
	"regexp"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/app/server/api"
	"github.com/ppsp-pipe/ppsp/internal/app/server/osrm"
)

// osrmPath is the form /{service}/{version}/{profile}/{coordinates}.
var osrmPath = regexp.MustCompile(`^/\w+/v\d+/[^/]+/.`)

// refuseUnknown answers a request that matches no route, in the form of the
// API that it was meant for. The mux would answer in plain text.
func (s *Server) refuseUnknown(w http.ResponseWriter, r *http.Request) {
	var allowed []string
	for _, method := range []string{http.MethodGet, http.MethodHead, http.MethodPost} {
		if _, pattern := s.mux.Handler(&http.Request{Method: method, URL: r.URL}); pattern != "" {
			allowed = append(allowed, method)
		}
	}
	switch methods := strings.Join(allowed, ", "); {
	case methods != "":
		w.Header().Set("Allow", methods)
		api.Refuse(w, http.StatusMethodNotAllowed, fmt.Sprintf("%s takes %s, not %s", r.URL.Path, methods, r.Method))
	case osrmPath.MatchString(r.URL.Path):
		osrm.RefuseService(w, r)
	default:
		api.Refuse(w, http.StatusNotFound, "there is no such route; /openapi.json lists them")
	}
}
