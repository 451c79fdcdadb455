// Package api is the server's JSON API and its OpenAPI document. A request
// reads one version of the graph from its start to its end.
package api

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"reflect"
	"sync"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
)

const jsonType = "application/json"

// handlers answers the operations.
type handlers struct {
	*service.Service
	api   huma.API
	token string
}

// Register adds the routes to mux, and returns the document that describes
// them. An empty token turns updates off.
func Register(mux humago.Mux, shared *service.Service, token string) *huma.OpenAPI {
	config := huma.DefaultConfig("ppsp-pipe", "1")
	config.Info.Description = "Exact shortest paths on a graph that may change between queries."
	// The server has a route of its own for the document, and answers link to no schema.
	config.OpenAPIPath = ""
	config.DocsPath = ""
	config.SchemasPath = ""
	config.CreateHooks = nil
	config.RejectUnknownQueryParameters = true
	config.Transformers = []huma.Transformer{
		func(_ huma.Context, _ string, response any) (any, error) { return shorten(response), nil },
	}
	config.Components.SecuritySchemes = map[string]*huma.SecurityScheme{tokenScheme: {Type: "http", Scheme: "bearer"}}
	s := &handlers{Service: shared, api: humago.New(mux, config), token: token}

	add(s, get("graph", "Describe the graph and the server's limits"), s.describe)
	add(s, get("route", "Find a shortest path between two ids"), s.routeByID)
	add(s, post("route", "Find a shortest path, with stops on the way"), s.route)
	add(s, s.streamed(post("batch", "Answer many pairs, a line each, in their order")), s.batch)
	add(s, s.encoded(post("matrix", "Find the distance from each source to each target"), reflect.TypeFor[Matrix]()), s.matrix)
	add(s, post("nearest", "Find the k targets that are closest to a source"), s.nearest)
	add(s, s.streamed(post("reachable", "List the vertices within a cost of the nearest source, a line each")), s.reachable)
	add(s, post("catchments", "Find the targets that are close to each of many sources"), s.catchments)
	add(s, post("isochrone", "Draw the area within each limit of the nearest source, as GeoJSON"), s.isochrone)
	add(s, post("flow", "Add up the trips that use each edge"), s.flow)
	add(s, s.guarded(post("updates", "Change the graph for every later query, all or nothing")), s.update)
	add(s, s.guarded(get("updates", "List the changes in force")), s.changesInForce)
	add(s, s.guarded(takesCSV(post("speeds", "Update the graph with an OSRM traffic file"))), s.speeds)
	add(s, s.guarded(download(get("snapshot", "Download the graph with its updates, as a .ppsp file"))), s.snapshot)
	add(s, huma.Operation{Method: http.MethodPost, Path: "/page/explore", Hidden: true}, s.explore)
	add(s, huma.Operation{Method: http.MethodPost, Path: "/page/vertices", Hidden: true}, s.lookUp)
	return s.api.OpenAPI()
}

func get(name, summary string) huma.Operation {
	return huma.Operation{OperationID: "get-" + name, Method: http.MethodGet, Path: "/v1/" + name, Summary: summary}
}

func post(name, summary string) huma.Operation {
	return huma.Operation{OperationID: name, Method: http.MethodPost, Path: "/v1/" + name, Summary: summary}
}

// body is a request or a response that is only a JSON body.
type body[T any] struct{ Body T }

// encodedBody is a response that its handler has encoded.
type encodedBody struct {
	ContentType string `header:"Content-Type" hidden:"true"`
	Body        []byte
}

// add registers an operation, with the limits and the errors that all share.
func add[I, O any](s *handlers, op huma.Operation, handler func(context.Context, *I) (*O, error)) {
	op.Errors = append(op.Errors, http.StatusTooManyRequests, http.StatusServiceUnavailable, http.StatusGatewayTimeout)
	if op.Method == http.MethodPost {
		const noLimit = -1 // The server has read the body already, within its own limits.
		op.MaxBodyBytes, op.BodyReadTimeout = noLimit, noLimit
		op.SkipValidateBody = true
		if op.RequestBody == nil { // huma makes that of a JSON body later.
			op.Middlewares = append(op.Middlewares, s.validate)
		}
		op.Errors = append(op.Errors,
			http.StatusBadRequest, http.StatusRequestTimeout, http.StatusRequestEntityTooLarge, http.StatusUnsupportedMediaType)
	}
	huma.Register(s.api, op, func(ctx context.Context, in *I) (*O, error) {
		out, err := handler(ctx, in)
		if err != nil {
			return nil, s.worded(err)
		}
		return out, nil
	})
}

// worded gives an error its status, unless it has one.
func (s *handlers) worded(err error) huma.StatusError {
	if worded, ok := errors.AsType[huma.StatusError](err); ok {
		return worded
	}
	return huma.NewError(s.Explain(err))
}

func responds(op huma.Operation, contentType, description string, schema *huma.Schema) huma.Operation {
	op.Responses = map[string]*huma.Response{
		"200": {Description: description, Content: map[string]*huma.MediaType{contentType: {Schema: schema}}},
	}
	return op
}

func (s *handlers) streamed(op huma.Operation) huma.Operation {
	return responds(op, linesType, "One JSON object a line", s.schema(reflect.TypeFor[Answer]()))
}

// encoded documents an operation that encodes an answer of type t by itself.
func (s *handlers) encoded(op huma.Operation, t reflect.Type) huma.Operation {
	return responds(op, jsonType, "OK", s.schema(t))
}

func (s *handlers) schema(t reflect.Type) *huma.Schema {
	return s.api.OpenAPI().Components.Schemas.Schema(t, true, "")
}

// shorten keeps an error small, however many mistakes the request has and however
// long its text: huma would list them all, each with a copy of the part that it is in.
func shorten(response any) any {
	const mostMistakes = 10
	problem, ok := response.(*huma.ErrorModel)
	if !ok {
		return response
	}
	problem.Errors = problem.Errors[:min(len(problem.Errors), mostMistakes)]
	for _, mistake := range problem.Errors {
		*mistake = huma.ErrorDetail{Location: service.Shorten(mistake.Location), Message: service.Shorten(mistake.Message)}
	}
	if len(problem.Errors) > 0 && problem.Errors[0].Location != "" {
		problem.Detail = problem.Errors[0].Location + ": " + problem.Errors[0].Message
	}
	problem.Detail = service.Shorten(problem.Detail)
	return problem
}

// invalid is the error for one field of a request.
func invalid(location string, cause error) error {
	return huma.Error422UnprocessableEntity(cause.Error(), &huma.ErrorDetail{Location: location, Message: cause.Error()})
}

// Refuse answers with an error in the API's form, that of RFC 9457.
func Refuse(w http.ResponseWriter, status int, message string) {
	refuseFor(w, huma.NewError(status, message))
}

func refuseFor(w http.ResponseWriter, problem huma.StatusError) {
	w.Header().Set("Content-Type", "application/problem+json")
	w.WriteHeader(problem.GetStatus())
	_ = json.NewEncoder(w).Encode(shorten(problem)) // fails only if the client has left
}

// Document returns a handler that serves the document, which must be complete
// by the first request.
func Document(document *huma.OpenAPI) http.HandlerFunc {
	encoded := sync.OnceValues(func() ([]byte, error) { return json.Marshal(document) })
	return func(w http.ResponseWriter, _ *http.Request) {
		text, err := encoded()
		if err != nil {
			Refuse(w, http.StatusInternalServerError, err.Error())
			return
		}
		w.Header().Set("Content-Type", jsonType)
		_, _ = w.Write(text) // fails only if the client has left
	}
}
