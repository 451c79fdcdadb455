package main

import (
	"encoding"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
)

// The annotations of a flag.
const (
	sectionKey = "section"
	changeKey  = "change" // It changes the graph for one call.
)

// sections are the headings of the help, in order. The first takes every flag
// that is in no other.
var sections = []string{"Flags", outputSection, limitSection, graphSection, listSection, engineSection, clusterSection}

const (
	outputSection  = "Output"
	clusterSection = "Cluster"
	limitSection   = "Changes and limits"
	graphSection   = "Reading the graph"
	listSection    = "Reading lists"
	engineSection  = "Engine (the defaults adapt; none changes a distance)"
)

// section puts the flags that define adds under a heading of the help.
func section(cmd *cobra.Command, heading string, define func(*pflag.FlagSet)) {
	flags := pflag.NewFlagSet(heading, pflag.ContinueOnError)
	flags.SortFlags, cmd.Flags().SortFlags = false, false
	define(flags)
	flags.VisitAll(func(f *pflag.Flag) {
		cobra.CheckErr(flags.SetAnnotation(f.Name, sectionKey, []string{heading}))
		cmd.Flags().AddFlag(f)
		if c, ok := f.Value.(*choice); ok {
			files := cobra.ShellCompDirectiveNoFileComp
			if c.orFile {
				files = cobra.ShellCompDirectiveDefault
			}
			cobra.CheckErr(cmd.RegisterFlagCompletionFunc(f.Name, cobra.FixedCompletions(slices.Concat(c.names, c.further), files)))
		}
	})
}

func useFlagSections(root *cobra.Command) {
	cobra.AddTemplateFunc("flagSections", flagSections)
	root.SetUsageTemplate(strings.Replace(root.UsageTemplate(),
		"Flags:\n{{.LocalFlags.FlagUsages | trimTrailingWhitespaces}}", "{{flagSections .}}", 1))
}

func flagSections(cmd *cobra.Command) string {
	const width = 100
	var parts []string
	for _, heading := range sections {
		flags := pflag.NewFlagSet(heading, pflag.ContinueOnError)
		flags.SortFlags = false
		cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
			if own := f.Annotations[sectionKey]; slices.Contains(own, heading) || own == nil && heading == sections[0] {
				flags.AddFlag(f)
			}
		})
		if flags.HasAvailableFlags() {
			parts = append(parts, heading+":\n"+strings.TrimRight(flags.FlagUsagesWrapped(width), "\n"))
		}
	}
	return strings.Join(parts, "\n\n")
}

// arguments accepts from least to most arguments, or with most < 0 any number
// from least. Its error shows what the command takes.
func arguments(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		wanted := strings.TrimPrefix(cmd.Use, cmd.Name()+" ")
		switch {
		case len(args) < least:
			return fmt.Errorf("too few arguments: %s takes %s", cmd.Name(), wanted)
		case most >= 0 && len(args) > most:
			return fmt.Errorf("unexpected argument %q: %s takes %s", args[most], cmd.Name(), wanted)
		}
		return nil
	}
}

// hintAtMinus explains an unknown flag that is a negative number.
func hintAtMinus(_ *cobra.Command, err error) error {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok && strings.IndexAny(unknown.GetSpecifiedShortnames(), "0123456789.") == 0 {
		return fmt.Errorf("-%s is not a flag; write a point as @X,Y, or put -- before an id that starts with a minus", unknown.GetSpecifiedShortnames())
	}
	return err
}

// choice is a flag that takes one of some names. Within a section, the shell
// completes it.
type choice struct {
	names []string
	value string
	set   func(name string) error
	// further holds the names that came after the flag was released, which have lines of
	// their own in the record of flags.
	further []string
	orFile  bool // set checks any other text, as a path
}

func (c *choice) String() string { return c.value }
func (c *choice) Type() string   { return "NAME" }

func (c *choice) Set(text string) error {
	names := slices.Concat(c.names, c.further)
	c.value = strings.ToLower(text)
	switch {
	case slices.Contains(names, c.value):
		return c.set(c.value)
	case c.orFile:
		return c.set(text)
	}
	return fmt.Errorf("the choices are %s", strings.Join(names, ", "))
}

func choiceFlag(flags *pflag.FlagSet, value *string, name, usage string, names ...string) {
	set := func(text string) error {
		*value = text
		return nil
	}
	flags.Var(&choice{names: names, value: *value, set: set}, name, usage+": "+strings.Join(names, ", "))
}

// enumFlag is choiceFlag for a type whose values run from 0 to last.
func enumFlag[T ~uint8, P interface {
	*T
	fmt.Stringer
	encoding.TextUnmarshaler
}](flags *pflag.FlagSet, value P, last T, name, usage string) {
	var names []string
	for v := range last + 1 {
		names = append(names, P(&v).String())
	}
	set := func(text string) error { return value.UnmarshalText([]byte(text)) }
	flags.Var(&choice{names: names, value: value.String(), set: set}, name, usage+": "+strings.Join(names, ", "))
}

// count is a flag for a whole number in a range.
type count struct {
	value       *int
	least, most int
}

func (c count) String() string { return strconv.Itoa(*c.value) }
func (c count) Type() string   { return "N" }

func (c count) Set(text string) (err error) {
	*c.value, err = strconv.Atoi(text)
	if err != nil || *c.value < c.least || *c.value > c.most {
		return fmt.Errorf("give a whole number from %d to %d", c.least, c.most)
	}
	return nil
}

// amount is a flag for a number that is at least 0.
type amount struct {
	value float64
	given bool
}

func (a *amount) String() string { return strconv.FormatFloat(a.value, 'g', -1, 64) }
func (a *amount) Type() string   { return "X" }

func (a *amount) Set(text string) (err error) {
	a.value, err = strconv.ParseFloat(text, 64)
	if err != nil || !(a.value >= 0) {
		return errors.New("give a number that is at least 0")
	}
	a.given = true
	return nil
}

// byteSize is a flag such as 512MiB.
type byteSize int64

func (b *byteSize) Type() string { return "SIZE" }

func (b *byteSize) String() string {
	if *b > 0 && *b%humanize.MiByte == 0 {
		return fmt.Sprintf("%dMiB", *b/humanize.MiByte)
	}
	return strconv.FormatInt(int64(*b), 10)
}

func (b *byteSize) Set(text string) error {
	size, err := humanize.ParseBytes(text)
	if err != nil || size == 0 || size > math.MaxInt64/4 {
		return errors.New("give a size such as 512MiB or 4GB")
	}
	*b = byteSize(size)
	return nil
}

var errNoFileName = errors.New("the file's name is empty")

// files is a flag that takes a file each time it is given.
type files []string

func (f *files) String() string { return "" }
func (f *files) Type() string   { return "FILE" }

func (f *files) Set(path string) error {
	if path == "" {
		return errNoFileName
	}
	*f = append(*f, path)
	return nil
}

// file is a flag for one file. A second would be left unread, so it is refused.
type file string

func (f *file) String() string { return string(*f) }
func (f *file) Type() string   { return "FILE" }

func (f *file) Set(path string) error {
	switch {
	case path == "":
		return errNoFileName
	case *f != "" && *f != file(path):
		return fmt.Errorf("the flag takes one file, and has %s already", *f)
	}
	*f = file(path)
	return nil
}

// points is a flag that takes a point each time it is given.
type points [][]float64

func (p *points) String() string { return "" }
func (p *points) Type() string   { return "POINT" }

func (p *points) Set(text string) error {
	point, ok := service.ParsePoint(strings.TrimPrefix(text, "@"))
	if !ok {
		return errors.New("give a point such as 7.42,43.73")
	}
	*p = append(*p, point)
	return nil
}

// character is a flag for one ASCII character, or its name.
type character rune

var characterNames = map[string]character{"tab": '\t', `\t`: '\t', "space": ' ', "comma": ',', "semicolon": ';', "point": '.'}

func (c *character) Type() string { return "CHAR" }

func (c *character) String() string {
	if *c == 0 {
		return ""
	}
	return string(rune(*c))
}

func (c *character) Set(text string) error {
	if named, ok := characterNames[strings.ToLower(text)]; ok {
		*c = named
	} else if len(text) == 1 {
		*c = character(text[0])
	} else {
		return errors.New("give one ASCII character, or tab, space, comma, semicolon or point")
	}
	return nil
}
