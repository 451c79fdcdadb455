// Package osrm answers the route, table, nearest and trip services of OSRM's HTTP API,
// version 1, on a graph of longitudes and latitudes.
package osrm

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"net/http"
	"reflect"
	"strconv"
	"strings"
	"sync"

	"github.com/danielgtaylor/huma/v2"
	"github.com/paulmach/orb"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
	"github.com/ppsp-pipe/ppsp/internal/road/snap"
)

// endpoint is one of OSRM's services.
type endpoint struct {
	summary  string
	options  []option // besides the general ones
	response reflect.Type
	answer   func(context.Context, *request) (response, error)
}

// response is a service's JSON.
type response interface{ succeed(notice string) }

// Outcome begins every response.
type Outcome struct {
	Code    string `json:"code" doc:"Ok, or the kind of error"`
	Message string `json:"message,omitempty" doc:"The cause of an error; or, with Ok, that the URL asks for another profile than the map was read with"`
}

func (o *Outcome) succeed(notice string) { *o = Outcome{"Ok", notice} }

// failure is an error with one of OSRM's codes.
type failure Outcome

func (f *failure) Error() string { return f.Message }

func failf(code, format string, args ...any) error {
	return &failure{code, service.Shorten(fmt.Sprintf(format, args...))}
}

var services = map[string]endpoint{
	"route":   {"OSRM's route service", routeOptions, reflect.TypeFor[routeResponse](), answerRoute},
	"table":   {"OSRM's table service", tableOptions, reflect.TypeFor[tableResponse](), answerTable},
	"nearest": {"OSRM's nearest service", nearestOptions, reflect.TypeFor[nearestResponse](), answerNearest},
	"trip":    {"OSRM's trip service", tripOptions, reflect.TypeFor[tripResponse](), answerTrip},
}

// Register adds the routes, and describes them in the document.
func Register(handle func(string, func(http.ResponseWriter, *http.Request)), shared *service.Service, logger *log.Logger, document *huma.OpenAPI) {
	h := &handler{Service: shared, log: logger}
	for name := range services {
		handle("/"+name+"/", h.serve)
	}
	describe(document)
}

// RefuseService answers a URL of OSRM's form whose service is not registered.
func RefuseService(w http.ResponseWriter, r *http.Request) {
	name, _, _ := strings.Cut(r.URL.Path[1:], "/")
	write(w, http.StatusBadRequest, &Outcome{"InvalidService", fmt.Sprintf("the %s service is not supported; route, table, nearest and trip are", service.Shorten(name))})
}

// handler answers the services.
type handler struct {
	*service.Service
	log *log.Logger
	// notices holds those that have been logged. There are only a few.
	notices sync.Map
}

func (h *handler) serve(w http.ResponseWriter, r *http.Request) {
	query := h.Begin()
	w.Header().Set("X-Graph-Version", strconv.FormatUint(query.Version, 10))
	answer, err := h.answer(query, r)
	if err == nil {
		write(w, http.StatusOK, answer)
	} else if f, ok := errors.AsType[*failure](err); ok {
		write(w, http.StatusBadRequest, (*Outcome)(f))
	} else {
		status, message := h.Explain(err)
		Refuse(w, status, message)
	}
}

func (h *handler) answer(query *service.Query, r *http.Request) (response, error) {
	parts := strings.SplitN(r.URL.Path[1:], "/", 4)
	s := services[parts[0]]
	switch {
	case r.Method != http.MethodGet && r.Method != http.MethodHead:
		return nil, failf("NotImplemented", "%s is not supported; use GET", r.Method)
	case len(parts) < 4 || parts[2] == "":
		return nil, failf("InvalidUrl", "the URL's form is /%s/v1/{profile}/{coordinates}", parts[0])
	case parts[1] != "v1":
		return nil, failf("InvalidVersion", "version %q is not supported; v1 is", parts[1])
	}
	q := &request{Query: query, Limits: &h.Limits, number: 1, scale: 1, precision: 1e5, overview: "simplified"}
	if !q.OnEarth() {
		return nil, failf("NotImplemented", "OSRM's services need a graph with longitudes and latitudes; see --coords and --metric")
	}
	var err error
	coordinates, options := rejoinPolyline(parts[3], r.URL.RawQuery)
	q.points, err = parseCoordinates(coordinates)
	if err != nil {
		return nil, err
	}
	if err := q.parseOptions(options, s.options); err != nil {
		return nil, err
	}
	answer, err := s.answer(r.Context(), q)
	if err != nil {
		return nil, err
	}
	notice := profileNotice(q.Graph, parts[2])
	if _, told := h.notices.LoadOrStore(notice, true); !told && notice != "" {
		h.log.Print(notice)
	}
	answer.succeed(notice)
	return answer, nil
}

// request is a parsed URL, and the version of the graph that answers it.
type request struct {
	*service.Query
	*service.Limits
	points []orb.Point

	// These are nil, or have an entry for each point, which is nil where it is not given.
	radiuses []*float64
	bearings []*snap.Bearing

	snapAnywhere  bool
	skipWaypoints bool
	annotations   map[string]bool

	precision float64 // of a polyline; 0 for GeoJSON
	overview  string
	wantSteps bool
	straight  bool // a route does not turn round at a stop
	waypoints []int

	alternatives int
	trip         tripShape

	sources, destinations []int
	scale, fallbackSpeed  float64
	fallbackSnapped       bool

	number int
}

// Refuse answers in OSRM's form, with a status that is not about the request's
// syntax. OSRM itself has codes only for what it answers with 400.
func Refuse(w http.ResponseWriter, status int, message string) {
	code := strings.ReplaceAll(http.StatusText(status), " ", "")
	switch status {
	case http.StatusRequestEntityTooLarge:
		status, code = http.StatusBadRequest, "TooBig"
	case http.StatusUnprocessableEntity:
		status, code = http.StatusBadRequest, "InvalidValue"
	}
	write(w, status, &Outcome{code, message})
}

func write(w http.ResponseWriter, status int, r response) {
	text, err := json.Marshal(r)
	if err != nil { // a number has overflowed
		Refuse(w, http.StatusUnprocessableEntity, err.Error())
		return
	}
	if table, ok := r.(*tableResponse); ok {
		text = table.addCells(text)
	}
	w.Header().Set("Content-Type", "application/json; charset=UTF-8")
	// OSRM never sends chunks, so a client that reads the socket itself may not expect them.
	w.Header().Set("Content-Length", strconv.Itoa(len(text)))
	w.WriteHeader(status)
	_, _ = w.Write(text) // fails only if the client has left
}
