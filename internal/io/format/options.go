package format

import (
	"fmt"

	"github.com/ppsp-pipe/ppsp/internal/core/geo"
)

// Options holds the user's choices. Each field is set by the option of package
// loader that has its name, and a zero leaves the choice to the file.
type Options struct {
	Name, Format             string
	Directed, Header         *bool
	Coords, Metric           string
	Source, Target           string
	Weight, Length           string
	ReverseWeight, Direction string
	EdgeID, ID               string
	SQL                      string
	Profile                  string
	KNN                      int
	PointColumns             []string
	SkipUnweighted           bool
	RawIDs                   bool
	Delimiter, Decimal       rune
	Progress                 func(done, total int64)
	Warn                     func(message string)
	LoadLimit                int64
	Turns                    string
	NoTurns                  bool

	// Parts allows a piece of a partitioned graph. Only the cluster sets it,
	// since a search of one piece alone would give wrong answers.
	Parts bool
	// SharedID means that ID may be meant for one of the command's lists, so that it
	// is no fault if the graph's files lack that column.
	SharedID bool
	// Detached reads a file into memory that would otherwise be mapped, so that what
	// happens to the file later cannot change the graph.
	Detached bool
}

// WithParts is an option for package loader that sets Parts.
func WithParts(o *Options) { o.Parts = true }

// WithDetached is an option for package loader that sets Detached.
func WithDetached(o *Options) { o.Detached = true }

func (o *Options) warnf(format string, args ...any) {
	if o.Warn != nil {
		o.Warn(fmt.Sprintf(format, args...))
	}
}

// NoWeights is the weight's column that makes every edge weigh 1.
const NoWeights = "none"

// IgnoresWeights reports whether the user asked for NoWeights.
func (o *Options) IgnoresWeights() bool { return o.Weight == NoWeights }

// IsDirected returns the direction to read with, given what the file says.
func (o *Options) IsDirected(file bool) bool {
	if o.Directed != nil {
		return *o.Directed
	}
	return file
}

// IsGeographic reports whether coordinates are degrees, given what the file says.
func (o *Options) IsGeographic(file bool) bool {
	return o.Metric == geo.GreatCircle.String() || o.Metric == "" && file
}
