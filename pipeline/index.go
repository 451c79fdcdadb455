package pipeline

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/index/choice"
)

// IndexMode says when an index answers in place of the search. Every mode gives
// the same distances.
type IndexMode uint8

// The modes.
const (
	// IndexAuto builds an index when the work repays it: before a long list or a
	// large matrix, and otherwise in the background, once searches have taken as long
	// as the build will.
	IndexAuto IndexMode = iota
	// IndexAlways makes the first query wait for an index, and fails with ErrNoIndex
	// if there can be none. After a change that the index cannot follow at once,
	// the search answers until it has caught up.
	IndexAlways
	// IndexNever neither builds an index nor uses a stored one.
	IndexNever
)

var indexModeNames = []string{"auto", "always", "never"}

// String returns "auto", "always" or "never".
func (m IndexMode) String() string {
	if int(m) < len(indexModeNames) {
		return indexModeNames[m]
	}
	return fmt.Sprintf("unknown(%d)", uint8(m))
}

// MarshalText returns what String does.
func (m IndexMode) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText is the inverse of String. Its error lists the names.
func (m *IndexMode) UnmarshalText(text []byte) error {
	i := slices.Index(indexModeNames, strings.ToLower(string(text)))
	if i < 0 {
		return fmt.Errorf("%q is not one of %s", text, strings.Join(indexModeNames, ", "))
	}
	*m = IndexMode(i)
	return nil
}

// WithIndex sets when an index answers; the default is IndexAuto. Whatever the mode,
// a query that names a search with WithAlgorithm or WithMethod uses no index. Under
// IndexAuto, nor does one that sets a heuristic, a rule, a stepper, Δ, ρ or a number
// of shards.
func WithIndex(mode IndexMode) Option { return func(s *settings) { s.index = mode } }

// WithProgress follows the build of an index: report gets its kind, and the share
// that is done, which ends at 1 even if the build gives up. It is called on another
// goroutine, and for a build in the background also after the query has returned.
func WithProgress(report func(index string, done float64)) Option {
	return func(s *settings) { s.progress = report }
}

// indexMode returns the mode that holds once the other options are considered.
func (s *settings) indexMode() choice.Mode {
	named := s.Algorithm != algorithms.AutoAlgorithm || s.Method != algorithms.AutoMethod
	inParts := s.extension.Remote != nil
	tuned := s.Heuristic != nil || s.Rule != algorithms.RadiiRule || s.Stepper != algorithms.DeltaStepping ||
		s.Delta != 0 || s.Rho != 0 || s.shards != 0 || s.extension.WantsSearch()
	switch {
	case s.index == IndexNever || named || inParts:
		return choice.Never
	case s.index == IndexAlways:
		return choice.Always
	case tuned:
		return choice.Never
	}
	return choice.Auto
}

// AddIndex returns a version of g that carries an index, so that a snapshot of it
// answers from the first query at the speed of that index. An engine needs no such
// help: it builds its own.
//
// Under IndexAuto the version has no index if the graph is tiny or suits none.
// IndexAlways fails with ErrNoIndex if it suits none, and IndexNever takes away an
// index that g carries. Of the other options, those that set resources or report on
// the work apply.
func AddIndex(ctx context.Context, g *graph.Graph, options ...Option) (*graph.Graph, error) {
	e, err := New(g, options...)
	if err != nil {
		return nil, err
	}
	defer e.Close() //nolint:errcheck // It fails only while a query is stuck, and none is running.
	c, err := e.begin(ctx, nil, workload{})
	if err != nil {
		return nil, err
	}
	next := *layout.Of(e.Graph())
	next.StoredIndex, err = c.solver.Sections(ctx)
	if err != nil {
		return nil, err
	}
	return (*graph.Graph)(layout.Wrap(&next)), nil
}

// IndexInfo describes an engine's index.
type IndexInfo struct {
	// Kind is "hierarchy", "labels" or "landmarks", or "" if the current version of
	// the graph has no index.
	Kind     string
	Bytes    int64
	Building bool // one is being built now
}

// Index describes the index as it is now.
func (e *Engine) Index() IndexInfo {
	state := e.keeper.State(e.defaults.indexMode())
	return IndexInfo{Kind: state.Kind, Bytes: state.Bytes, Building: state.Building}
}

// routingLayout returns what an index of the current version is built on.
func (e *Engine) routingLayout() *layout.Graph {
	roads, err := e.networks.Network(layout.Of(e.Graph()), true)
	if err != nil {
		return e.networks.Last().Routing // Additions have made it too large, as every query now says.
	}
	return roads.Routing
}
