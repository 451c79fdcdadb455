package main

import (
	"errors"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
)

// addSnapFlags gives a command the flags that say how points are put on the graph.
func addSnapFlags(cmd *cobra.Command, how *service.Snapping) {
	section(cmd, graphSection, func(flags *pflag.FlagSet) {
		choiceFlag(flags, &how.SnapTo, "snap", "what a point snaps to (by default an edge on a map or line layer, else a vertex)",
			service.SnapToEdge, service.SnapToVertex)
		flags.Var(snapLimit{how}, "max-snap", "the farthest that a point may move, such as 50m or 2km, or in the coordinates' unit")
	})
}

// snapLimit is the flag --max-snap.
type snapLimit struct{ *service.Snapping }

func (snapLimit) Type() string { return "DISTANCE" }

func (l snapLimit) String() string {
	if l.MaxSnap == nil {
		return ""
	}
	return strconv.FormatFloat(*l.MaxSnap, 'g', -1, 64)
}

func (l snapLimit) Set(text string) error {
	const metresPerKilometre = 1000
	number, isKilometres := strings.CutSuffix(text, "km")
	if !isKilometres {
		number = strings.TrimSuffix(text, "m")
	}
	distance, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if err != nil || !(distance >= 0) {
		return errors.New("give a distance that is at least 0, such as 50, 50m or 2km")
	}
	if isKilometres {
		distance *= metresPerKilometre
	}
	l.MaxSnap = &distance
	return nil
}
