// Package format holds what the readers and writers of graphs share: the
// options, an input being read and an output being written. Each family of
// formats is a package below this one, and package loader lists the formats.
//
// An Input or an Output belongs to one goroutine.
package format

import (
	"fmt"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// Format is one kind of file. It has either Read or Load.
type Format struct {
	Name       string
	Extensions []string // in lower case, with the dot
	// Sniff reports whether the input's head, or an option, shows this format
	// whatever the file is called. It may be nil.
	Sniff func(in *Input) bool
	// Guess is a weaker sign, which counts only if the extension says nothing.
	// It may be nil.
	Guess func(in *Input) bool
	// Takes lists the options that only some formats heed, such as "WithKNN". The
	// user is warned of any other that is given.
	Takes []string
	// Read fills a draft, which starts out directed. The caller applies the
	// options for direction and coordinates. A *text.Error places a fault.
	Read func(in *Input, d *build.Draft) error
	// Load returns a finished graph, and sees to every option itself.
	Load func(in *Input) (*layout.Graph, error)
	// Write may be nil. It need not check each write to out: the first error
	// sticks, and the caller reports it.
	Write func(out *Output, g *layout.Graph) error
}

// Fixed wraps the reader of a format that has no columns to choose from, so that
// an option which picks one is not passed over in silence.
func Fixed(read func(*Input, *build.Draft) error) func(*Input, *build.Draft) error {
	return func(in *Input, d *build.Draft) error {
		o := in.Options
		if o.Source != "" || o.Target != "" || o.Length != "" || o.Weight != "" && o.Weight != "weight" && !o.IgnoresWeights() {
			return fmt.Errorf("a %s file has no columns to pick from; leave out WithWeight, WithLength, WithEndpoints",
				d.Origin.Format)
		}
		err := read(in, d)
		if o.IgnoresWeights() {
			in.Note("weights: all 1, as asked")
			for i := range d.Weights {
				d.Weights[i] = 1
			}
		}
		return err
	}
}
