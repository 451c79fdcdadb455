package loader

import (
	"errors"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/format/coordinates"
	"github.com/ppsp-pipe/ppsp/internal/io/format/turnlist"
	"github.com/ppsp-pipe/ppsp/internal/io/source"
	"github.com/ppsp-pipe/ppsp/internal/io/source/database"
)

func readGraph(in *format.Input) (*graph.Graph, error) {
	f, err := detect(in)
	if err != nil {
		return nil, err
	}
	var g *layout.Graph
	if f.Load != nil {
		g, err = f.Load(in)
	} else {
		g, err = buildGraph(in, f)
	}
	if err != nil {
		return nil, err
	}
	if err := turnlist.Apply(in, g); err != nil {
		return nil, err
	}
	return (*graph.Graph)(layout.Wrap(g)), nil
}

// buildGraph has a format fill a draft, and then does what all formats share.
func buildGraph(in *format.Input, f *format.Format) (*layout.Graph, error) {
	d := &build.Draft{Directed: true, Origin: layout.Origin{Format: f.Name}}
	in.Draft = d
	if err := f.Read(in, d); err != nil {
		return nil, err
	}
	if d.Names.Count() == 0 {
		return nil, errors.New("the file holds no vertices and no edges")
	}
	warnOfIdleOptions(in, f)
	in.DropInfinite(d)
	if err := coordinates.Add(in, d); err != nil {
		return nil, err
	}
	if in.Options.Directed != nil {
		d.Directed = *in.Options.Directed
		in.Note("direction: as asked, whatever the file says")
	}
	if err := in.CheckRoom(0, 0); err != nil {
		return nil, err
	}
	notes := d.Origin.Notes
	g, err := d.Build(in.Context)
	if err != nil {
		return nil, err
	}
	if in.Joined {
		tellOfPieces(in, g)
	}
	g.Origin.Notes = slices.Concat(in.Notes, notes)
	return g, nil
}

func warnOfIdleOptions(in *format.Input, f *format.Format) {
	o := in.Options
	for _, option := range []struct {
		name  string
		given bool
	}{
		{"WithProfile", o.Profile != ""},
		{"WithKNN", o.KNN != 0},
		{"WithReverseWeight", o.ReverseWeight != ""},
		{"WithDirectionColumn", o.Direction != ""},
		{"WithEdgeIDColumn", o.EdgeID != ""},
		{"WithIDColumn", o.ID != "" && o.Coords == "" && !o.SharedID},
		{"WithSQL", o.SQL != "" && in.Database == "" && in.Source != source.Named(database.GeoPackage)},
	} {
		if option.given && !slices.Contains(f.Takes, option.name) {
			in.Warn("%s has no effect on the %s format", option.name, f.Name)
		}
	}
}

// tellOfPieces points out a layer whose lines cross or touch without ending there.
func tellOfPieces(in *format.Input, g *layout.Graph) {
	pieces := g.Components.Count()
	in.Note("pieces: %d, as lines join only where their ends meet", pieces)
	if 2*g.Components.Size(0) <= g.Vertices {
		in.Warn("the network is in %d pieces; if its lines should join where they cross or touch, split them there first", pieces)
	}
}
