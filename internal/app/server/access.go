package server

import (
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/ppsp-pipe/ppsp/internal/app/server/api"

	"github.com/rs/cors"
)

// knowsHost stops DNS rebinding, in which a web site points its own name at
// loopback to read a server that its user believes private.
func (s *Server) knowsHost(r *http.Request) bool {
	local, ok := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
	if !ok || !local.IP.IsLoopback() {
		return true
	}
	host := strings.TrimSuffix(strings.ToLower((&url.URL{Host: r.Host}).Hostname()), ".")
	if _, err := netip.ParseAddr(host); err == nil {
		return true
	}
	return host == "" || host == "localhost" || strings.HasSuffix(host, ".localhost") || listed(s.config.Hosts, host)
}

func refuseHost(w http.ResponseWriter, r *http.Request) {
	api.Refuse(w, http.StatusForbidden, fmt.Sprintf("this server is not known as %q; see --allow-host", r.Host))
}

// shareWithOrigins lets pages from the origins read the answers (CORS).
func shareWithOrigins(origins []string, next http.Handler) http.Handler {
	if len(origins) == 0 {
		return next
	}
	return cors.New(cors.Options{
		AllowOriginFunc: func(origin string) bool { return listed(origins, origin) },
		AllowedHeaders:  []string{"Authorization", "Content-Type", "X-Requested-With"},
		ExposedHeaders:  []string{"Retry-After"},
		MaxAge:          int(time.Hour.Seconds()),
	}).Handler(next)
}

func listed(allowed []string, name string) bool {
	return slices.ContainsFunc(allowed, func(a string) bool { return a == "*" || strings.EqualFold(a, name) })
}
