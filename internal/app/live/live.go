// Package live holds the graph that a server answers on, as a series of numbered
// versions. With a Journal, an update is on disk before anybody sees it.
//
// A Graph is safe for concurrent use. Updates run one at a time, and neither they
// nor queries ever wait for the other kind.
package live

import (
	"context"
	"runtime"
	"slices"

	"go.uber.org/atomic"
	"golang.org/x/sync/semaphore"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// Version is a graph and its number: 0 as loaded, and one more for each update.
type Version struct {
	Graph  *graph.Graph
	Number uint64
}

// Graph is an engine's graph and its updates.
type Graph struct {
	engine  *pipeline.Engine
	journal *Journal // nil if updates live in memory only
	current atomic.Pointer[Version]
	turn    *semaphore.Weighted // held by the running update
}

// New takes charge of the engine's updates. If there is a journal, it first brings
// the engine's graph to the journal's last version. It does not close either.
func New(ctx context.Context, engine *pipeline.Engine, journal *Journal) (*Graph, error) {
	g := &Graph{engine: engine, journal: journal, turn: semaphore.NewWeighted(1)}
	version := Version{Graph: engine.Graph()}
	if journal != nil {
		var err error
		version, err = journal.resume(ctx, version.Graph)
		if err != nil {
			return nil, err
		}
	}
	return g, g.publish(version)
}

// Current returns the latest version.
func (g *Graph) Current() Version { return *g.current.Load() }

// Draft is an update that is being made. Its changes come in steps, so that one
// may name a vertex that an earlier one has added.
type Draft struct {
	Version
	changes []layout.Change
}

// Apply makes some changes to the draft. The error is that of graph.ApplyContext.
func (d *Draft) Apply(ctx context.Context, changes ...graph.Change) error {
	next, err := d.Graph.ApplyContext(ctx, changes...)
	if err != nil {
		return err
	}
	d.changes = slices.Grow(d.changes, len(changes))
	for i := range changes {
		c, err := (*layout.Edit)(&changes[i]).Resolve(layout.Of(next))
		if err != nil {
			return err
		}
		d.changes = append(d.changes, c)
	}
	d.Graph = next
	return nil
}

// Update has edit change a draft of the latest version, and makes the result the
// next one. If anything fails, nothing has changed. An update without changes makes
// no version.
func (g *Graph) Update(ctx context.Context, edit func(*Draft) error) (Version, error) {
	if err := g.turn.Acquire(ctx, 1); err != nil {
		return Version{}, err
	}
	defer g.turn.Release(1)
	draft := &Draft{Version: g.Current()}
	defer runtime.KeepAlive(draft)
	if err := edit(draft); err != nil {
		return Version{}, err
	}
	if len(draft.changes) == 0 {
		return g.Current(), nil
	}
	// This is the last moment to give up: what is on disk must come into force.
	if err := ctx.Err(); err != nil {
		return Version{}, err
	}
	draft.Number++
	if g.journal != nil {
		if err := g.journal.write(draft.Version, draft.changes); err != nil {
			return Version{}, err
		}
	}
	err := g.publish(draft.Version)
	return g.Current(), err
}

func (g *Graph) publish(version Version) error {
	if err := g.engine.SetGraph(version.Graph); err != nil {
		return err
	}
	// The engine may have laid the version out afresh for its searches.
	g.current.Store(&Version{g.engine.Graph(), version.Number})
	return nil
}
