package osm

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
	"github.com/ppsp-pipe/ppsp/internal/road/profile"
)

// A decoder fills an extract from one form of file.
type decoder func(*format.Input, *extract) error

func (decode decoder) read(in *format.Input, d *build.Draft) error {
	p, err := profile.Load(cmp.Or(in.Options.Profile, "car"))
	if errors.Is(err, profile.ErrUnknown) {
		return fmt.Errorf("%w: %w", layout.ErrBadOption, err)
	}
	if err != nil {
		return err
	}
	if err := describeOrigin(in, p, &d.Origin); err != nil {
		return err
	}
	e := &extract{profile: p, budget: &in.Budget}
	if err := decode(in, e); err != nil {
		return err
	}
	if err := e.settleRepeats(); err != nil {
		return err
	}
	if len(e.roads) == 0 {
		return fmt.Errorf("the map has no way that WithProfile(%q) may use", p.Name())
	}

	d.Directed = in.Options.IsDirected(!p.TwoWay())
	d.Metric = geo.GreatCircle
	n := network{extract: e, draft: d, timed: d.Origin.WeightUnit == "s"}
	lacking, err := n.addVertices(in.CheckRoom)
	switch {
	case err != nil:
		return err
	case d.Names.Count() == 0:
		return errors.New("the map has ways but none of their nodes")
	case lacking > 0:
		in.Note("border: ways stop at %s that the file lacks", text.Plural(lacking, "node"))
	}
	n.addEdges()
	n.addRules()
	if len(e.restrictions) > 0 {
		counts := n.rules.Restrictions
		in.Note("turn restrictions: %d applied, %d malformed, %d conditional", counts.Applied, counts.Malformed, counts.Conditional)
	}
	return nil
}

func describeOrigin(in *format.Input, p *profile.Profile, origin *layout.Origin) error {
	origin.Weight = cmp.Or(strings.ToLower(in.Options.Weight), p.Weight.String(), "time")
	switch origin.Weight {
	case "time":
		origin.WeightUnit = "s"
		origin.LengthUnit = "m"
		in.Note("weight: time in seconds")
	case "distance":
		origin.WeightUnit = "m"
		in.Note("weight: distance in metres")
	default:
		return fmt.Errorf("%w: the weight of a map is time or distance, not %q", layout.ErrBadOption, in.Options.Weight)
	}
	origin.Profile = p.Name()
	origin.Mode = p.Mode.String()
	in.Note("profile: %s", p.Name())
	return nil
}
