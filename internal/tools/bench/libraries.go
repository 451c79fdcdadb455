package bench

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/tools/bench/peer"
)

// Libraries returns the values for Config.Peers.
func Libraries() []string { return []string{"gonum", "scipy", "igraph", "none"} }

// mostArcs is the size of graph up to which a library runs without being asked for.
var mostArcs = map[string]int{"gonum": 1_000_000, "scipy": 50_000_000, "igraph": 3_000_000}

type library struct {
	name string
	peer.Library
}

// withLibraries calls use with those of the named libraries that are wanted and
// installed, each holding the user's graph. It notes why any is left out.
func (s *runner) withLibraries(ctx context.Context, names []string, use func([]library) error) error {
	interpreters := []string{"python3", "/usr/bin/python3", "python"}
	if s.Python != "" {
		interpreters = []string{s.Python}
	}
	var libraries []library
	for _, name := range names {
		asked := slices.Contains(s.Peers, name)
		switch {
		case !asked && len(s.Peers) > 0:
			continue
		case !asked && s.main.bare.Out.Count() > mostArcs[name]:
			s.note("%s is left out as too slow for this graph; --peers %[1]s runs it", name)
		case name == "gonum":
			libraries = append(libraries, library{name, peer.Gonum(s.main.peer)})
		default:
			python, err := peer.StartPython(ctx, interpreters, name, s.main.peer)
			if errors.Is(err, peer.ErrNotInstalled) && !asked {
				s.note("%s is %v", name, err)
				continue
			}
			if err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			defer python.Close()
			libraries = append(libraries, library{name + " " + python.Version, python})
		}
	}
	return use(libraries)
}

func (a *arena) librarySSSP(l library, trees []tree) *contender {
	return &contender{name: l.name, answer: func(_ context.Context, c, _ int, w *watch) error {
		distances, took, err := l.SSSP(trees[c].source())
		if err != nil {
			return err
		}
		w.report(took)
		return a.checkSlice(w, &trees[c], distances)
	}}
}

func (a *arena) libraryPair(l library, qs questions) *contender {
	return &contender{name: l.name, answer: func(_ context.Context, c, i int, w *watch) error {
		distance, took, err := l.Pair(qs[c][i].source, qs[c][i].target)
		if err != nil {
			return err
		}
		w.report(took)
		return a.check(&qs[c][i], distance)
	}}
}
