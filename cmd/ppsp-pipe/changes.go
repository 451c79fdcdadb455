package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/service"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/lists"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
	"github.com/ppsp-pipe/ppsp/internal/road/selection"
)

// changeFlags change the graph for one call.
type changeFlags struct {
	additions, restorations, speeds, weights files
	closures, closePolygons                  files
	closeAt                                  points
	closeWays                                wayIDs
	closeStreets                             streetNames
}

// add defines the flags, and marks each as a change.
func (f *changeFlags) add(flags *pflag.FlagSet) {
	change := func(value pflag.Value, name, usage string) {
		flags.VarPF(value, name, "", usage+"; may be repeated").Annotations = map[string][]string{changeKey: nil}
	}
	change(&f.closures, "close", "close the edges (source,target) or vertices in `FILE`")
	change(&f.closeAt, "close-at", "close the edge nearest to a point, LON,LAT or X,Y, both ways")
	change(&f.closeWays, "close-way", "close a map's way with this `ID`")
	change(&f.closeStreets, "close-street", "close every way of a map with this `NAME` or number")
	change(&f.closePolygons, "close-polygon", "close the edges that touch the GeoJSON polygons in `FILE`")
	change(&f.weights, "reweight", "change the weights (source,target,weight) in `FILE`")
	change(&f.speeds, "speeds", "change a map's speeds (from node,to node,km/h) in `FILE`")
	change(&f.additions, "add", "add the edges (source,target,weight) in `FILE`; a new id is a new vertex")
	change(&f.restorations, "restore", "undo a snapshot's changes to the edges or vertices in `FILE`")
}

// changeFlagNames returns those of a command's flags that change the graph.
func changeFlagNames(flags *pflag.FlagSet) (names []string) {
	flags.VisitAll(func(f *pflag.Flag) {
		if _, changes := f.Annotations[changeKey]; changes {
			names = append(names, f.Name)
		}
	})
	return names
}

// wayIDs is a flag that takes one id, or several with commas between them.
type wayIDs []int64

func (w *wayIDs) String() string { return "" }
func (w *wayIDs) Type() string   { return "ID" }

func (w *wayIDs) Set(text string) error {
	for written := range strings.SplitSeq(text, ",") {
		id, err := strconv.ParseInt(strings.TrimSpace(written), 10, 64)
		if err != nil {
			return errors.New("give a way's id in OpenStreetMap, such as 4227208")
		}
		*w = append(*w, id)
	}
	return nil
}

// streetNames is a flag that may be repeated. A name may have commas.
type streetNames []string

func (s *streetNames) String() string { return "" }
func (s *streetNames) Type() string   { return "NAME" }

func (s *streetNames) Set(name string) error {
	if strings.TrimSpace(name) == "" {
		return errors.New("give the name of a street")
	}
	*s = append(*s, name)
	return nil
}

// loadChanged reads a graph to save it. The changes come before the landmarks, which
// a lowered weight would weaken.
func (q *query) loadChanged(ctx context.Context, path string) (*graph.Graph, error) {
	g, err := q.reading.read(ctx, q.console, path)
	if err != nil {
		return nil, err
	}
	q.Query = service.NewQuery(g)
	if err := q.applyChanges(ctx); err != nil {
		return nil, err
	}
	return q.reading.addLandmarks(ctx, q.console, q.Graph)
}

// listChange makes the changes in one file.
type listChange func(context.Context, io.Reader, lists.Options) error

// applyChanges makes the query's own version of the graph. A new weight opens an
// edge, so closures come last.
func (q *query) applyChanges(ctx context.Context) error {
	setSpeeds := func(ctx context.Context, in io.Reader, options lists.Options) error {
		_, err := q.SpeedList(ctx, in, options)
		return err
	}
	f := &q.changes
	for _, step := range []struct {
		paths  files
		change listChange
	}{
		{f.additions, q.AddList}, {f.restorations, q.RestoreList}, {f.speeds, setSpeeds}, {f.weights, q.ReweightList},
		{f.closures, q.CloseList}, {f.closePolygons, q.closePolygons},
	} {
		for _, path := range step.paths {
			if err := q.applyList(ctx, path, step.change); err != nil {
				return err
			}
		}
	}
	if err := q.closeNamed(ctx); err != nil {
		return err
	}
	for _, warning := range q.ChangeWarnings(ctx) {
		q.warn(warning)
	}
	return nil
}

func (q *query) applyList(ctx context.Context, path string, change listChange) error {
	in, err := q.open(ctx, path)
	if err != nil {
		return err
	}
	defer in.Close() //nolint:errcheck // It was only read.
	return change(ctx, in, q.listOptions(path))
}

func (q *query) closePolygons(ctx context.Context, in io.Reader, options lists.Options) error {
	content, err := io.ReadAll(text.Decode(in))
	if err != nil {
		return fmt.Errorf("%s: %w", options.Name, err)
	}
	area, err := selection.ParseArea(content)
	if err != nil {
		return fmt.Errorf("%s: %w", options.Name, err)
	}
	_, err = q.closeRoads(ctx, options.Name, selection.Roads{Polygon: area})
	return err
}

// closeNamed closes the ways, streets and points that the flags themselves give.
func (q *query) closeNamed(ctx context.Context) error {
	var ways, streets, points []selection.Roads
	for _, id := range q.changes.closeWays {
		ways = append(ways, selection.Roads{Way: &id})
	}
	for _, name := range q.changes.closeStreets {
		streets = append(streets, selection.Roads{Street: name})
	}
	for _, point := range q.changes.closeAt {
		points = append(points, selection.Roads{Point: point})
	}
	if _, err := q.closeRoads(ctx, "--close-way", ways...); err != nil {
		return err
	}
	if _, err := q.closeRoads(ctx, "--close-street", streets...); err != nil {
		return err
	}
	edges, err := q.closeRoads(ctx, "--close-at", points...)
	for _, edge := range edges {
		q.say(fmt.Sprintf("closed the edge between %q and %q, %s from the point",
			q.Graph.ID(edge.Tail), q.Graph.ID(edge.Head), q.SnapText(edge.Gap)))
	}
	return err
}

// closeRoads closes some roads. Its error starts with where they were given.
func (q *query) closeRoads(ctx context.Context, where string, roads ...selection.Roads) ([]service.Reach, error) {
	changes := make([]service.RoadChange, len(roads))
	for i := range roads {
		changes[i] = service.RoadChange{Roads: roads[i], Action: layout.Close}
	}
	reaches, err := q.ChangeRoads(ctx, changes...)
	if failed, ok := errors.AsType[*graph.ChangeError](err); ok {
		err = fmt.Errorf("%s: %w", where, failed.Err)
	}
	return reaches, err
}
