// Package option turns the names of the loader's options, in its errors and
// warnings, into the flags of the command. So each message is written once, and
// suits both a programmer and a user of the command.
package option

import (
	"regexp"
	"strings"
)

// flags gives the flag of each option, or of one call if the argument picks the flag.
var flags = map[string]string{
	"WithCoordinates":       "--coords",
	"WithDecimal":           "--decimal",
	"WithDelimiter":         "--delimiter",
	"WithDirected(false)":   "--undirected",
	"WithDirected(true)":    "--directed",
	"WithDirectionColumn":   "--direction-column",
	"WithEdgeIDColumn":      "--edge-id-column",
	"WithEndpoints":         "--source-column and --target-column",
	"WithEndpoints(source)": "--source-column",
	"WithEndpoints(target)": "--target-column",
	"WithFormat":            "--input-format",
	"WithHeader(false)":     "--no-header",
	"WithHeader(true)":      "--header",
	"WithIDColumn":          "--id-column",
	"WithKNN":               "--knn",
	"WithLength":            "--length",
	"WithLoadLimit":         "--load-limit",
	"WithMetric":            "--metric",
	"WithPointColumns":      "--point-columns",
	"WithProfile":           "--profile",
	"WithRawIDs":            "--raw-ids",
	"WithReverseWeight":     "--reverse-weight",
	"WithSQL":               "--sql",
	"WithSkipUnweighted":    "--skip-unweighted",
	"WithTurns":             "--turns",
	"WithoutTurns":          "--turns off",
	"WithWeight":            "--weight",
}

// mention matches an option with its argument. It also matches the user's own
// text, which is in quotes or is a path, so that an option inside that is passed over.
var mention = regexp.MustCompile(`"(?:\\.|[^"\\])*"|\w+(?:\([^()]*\))?(?:[./\\-]\w+)*`)

// AsFlags rewrites a message for the command: WithWeight becomes --weight, and
// WithWeight("none") becomes --weight none.
func AsFlags(message string) string {
	return mention.ReplaceAllStringFunc(message, func(call string) string {
		if flag, ok := flags[call]; ok {
			return flag
		}
		name, argument, _ := strings.Cut(call, "(")
		if flag, ok := flags[name]; ok {
			return flag + " " + strings.Trim(argument, `"')`)
		}
		return call
	})
}

// Error returns an error that wraps err, and whose message names flags.
func Error(err error) error {
	if err == nil {
		return nil
	}
	return flagged{err}
}

type flagged struct{ cause error }

func (f flagged) Error() string { return AsFlags(f.cause.Error()) }
func (f flagged) Unwrap() error { return f.cause }
