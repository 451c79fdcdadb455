// Package backend is what the server's front ends share: the engine, the
// spatial index, the limits on a request, and the meaning of an engine's error
// in HTTP. Everything here is safe for concurrent use.
package backend

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// MaxPaths is the most stops, or nearest results, that a request may ask for.
// Their paths are all in memory at once, unlike those of a streamed batch.
const MaxPaths = 1000

// StatusClientLeft is what the metrics record for a request whose client went
// away before the answer.
const StatusClientLeft = 499

// ErrTooBig is wrapped by the error for a request beyond a limit on size.
var ErrTooBig = errors.New("the request is too big")

// Limits bound one request.
type Limits struct {
	MaxBody  int64 // bytes
	MaxPairs int   // pairs of a batch, cells of a matrix, or places in a list
	Timeout  time.Duration
}

// Backend answers the front ends' queries.
type Backend struct {
	Limits
	Engine *pipeline.Engine
	// Locator is nil if the graph has no coordinates.
	Locator *graph.Locator
}

// New indexes the coordinates of the engine's graph, if it has any.
func New(engine *pipeline.Engine, limits Limits) (*Backend, error) {
	locator, err := graph.NewLocator(engine.Graph())
	if err != nil && !errors.Is(err, graph.ErrNoCoordinates) {
		return nil, err
	}
	return &Backend{Limits: limits, Engine: engine, Locator: locator}, nil
}

// CheckPairs refuses a request for more than MaxPairs of something.
func (b *Backend) CheckPairs(count int64, of string) error {
	if count > int64(b.MaxPairs) {
		return fmt.Errorf("%w: it has %d %s, and the limit (--max-pairs) is %d", ErrTooBig, count, of, b.MaxPairs)
	}
	return nil
}

// CheckPaths refuses a request for more than MaxPaths, or MaxPairs, of something.
func (b *Backend) CheckPaths(count int, of string) error {
	if count > MaxPaths {
		return fmt.Errorf("%w: it has %d %s, and the limit is %d", ErrTooBig, count, of, MaxPaths)
	}
	return b.CheckPairs(int64(count), of)
}

// pathBlock is the side of the largest block of a matrix whose paths are kept
// at one time.
const pathBlock = 64

// Cells calls visit with every cell of a matrix. With paths it works block by
// block, so that memory does not grow with the matrix. The options should fix
// the version of the graph.
func (b *Backend) Cells(ctx context.Context, sources, targets []graph.Vertex, paths bool,
	visit func(row, column int, r pipeline.Result), options ...pipeline.Option,
) error {
	rows, columns := len(sources), len(targets)
	if paths {
		options = append([]pipeline.Option{pipeline.WithPaths()}, options...)
		rows = min(rows, pathBlock*pathBlock/min(columns, pathBlock))
		columns = pathBlock * pathBlock / rows
	}
	for top := 0; top < len(sources); top += rows {
		for left := 0; left < len(targets); left += columns {
			from, to := sources[top:min(top+rows, len(sources))], targets[left:min(left+columns, len(targets))]
			m, err := b.Engine.Matrix(ctx, from, to, options...)
			if err != nil {
				return err
			}
			for i := range from {
				for j := range to {
					visit(top+i, left+j, m.At(i, j))
				}
			}
		}
	}
	return nil
}

// Trip visits the stops in order.
func (b *Backend) Trip(ctx context.Context, stops []graph.Vertex, options ...pipeline.Option) (pipeline.Trip, error) {
	if len(stops) == 2 {
		r, err := b.Engine.Route(ctx, stops[0], stops[1], options...)
		return pipeline.Trip{Distance: r.Distance, Status: r.Status, Legs: []pipeline.Result{r}}, err
	}
	choices := make([][]graph.Vertex, len(stops))
	for i := range stops {
		choices[i] = stops[i : i+1]
	}
	return b.Engine.Trip(ctx, choices, options...)
}

// Explain returns the HTTP status and the message for a query's error.
func (b *Backend) Explain(err error) (status int, message string) {
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return http.StatusGatewayTimeout, fmt.Sprintf("the query took longer than the limit (--timeout) of %v", b.Timeout)
	case errors.Is(err, context.Canceled):
		return StatusClientLeft, "the request was cancelled"
	case errors.Is(err, pipeline.ErrClosed):
		return http.StatusServiceUnavailable, err.Error()
	case errors.Is(err, ErrTooBig):
		return http.StatusRequestEntityTooLarge, err.Error()
	case errors.Is(err, pipeline.ErrMemory), errors.Is(err, pipeline.ErrOverflow),
		errors.Is(err, algorithms.ErrBadOption), errors.Is(err, algorithms.ErrNoHeuristic):
		return http.StatusUnprocessableEntity, err.Error()
	}
	return http.StatusInternalServerError, err.Error()
}

// NewTable returns rows of cells that are null in JSON until they are set.
func NewTable(rows, columns int) [][]*float64 {
	return slices.Collect(slices.Chunk(make([]*float64, rows*columns), columns))
}
