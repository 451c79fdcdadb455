package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const recordedFlags = "../../tests/testdata/surface/flags.txt"

func everyCommand(cmd *cobra.Command) []*cobra.Command {
	all := []*cobra.Command{cmd}
	for _, child := range cmd.Commands() {
		all = append(all, everyCommand(child)...)
	}
	return all
}

// Scripts depend on every line of the record. To add lines, run this test with
// PPSP_UPDATE=1; a line that goes or changes breaks someone.
func TestCommandsAndFlagsMatchTheRecord(t *testing.T) {
	var lines []string
	for _, cmd := range everyCommand(rootCommand(new(console))) {
		path := strings.TrimPrefix(cmd.CommandPath(), "ppsp-pipe ")
		lines = append(lines, path+strings.TrimPrefix(cmd.Use, cmd.Name()))
		cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
			line := fmt.Sprintf("%s --%s %s =%s", path, f.Name, f.Value.Type(), f.DefValue)
			if f.Shorthand != "" {
				line += " -" + f.Shorthand
			}
			if c, ok := f.Value.(*choice); ok {
				for _, name := range c.further {
					lines = append(lines, fmt.Sprintf("%s --%s also takes %s", path, f.Name, name))
				}
				line += " " + strings.Join(c.names, "|")
			}
			lines = append(lines, line)
		})
	}
	slices.Sort(lines)
	surface := strings.Join(lines, "\n") + "\n"
	if os.Getenv("PPSP_UPDATE") != "" {
		require.NoError(t, os.WriteFile(recordedFlags, []byte(surface), 0o666))
	}
	recorded, err := os.ReadFile(recordedFlags)
	require.NoError(t, err)
	assert.Equal(t, string(recorded), surface, "if the change is meant, run this test with PPSP_UPDATE=1")
}

func TestTheManualNamesEveryFlag(t *testing.T) {
	pages, err := filepath.Glob("../../docs/*.md")
	require.NoError(t, err)
	named := make(map[string]bool)
	for _, page := range pages {
		text, err := os.ReadFile(page)
		require.NoError(t, err)
		for _, flag := range regexp.MustCompile(`--[a-z][a-z0-9-]*`).FindAll(text, -1) {
			named[string(flag)] = true
		}
	}
	for _, cmd := range everyCommand(rootCommand(new(console))) {
		cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
			assert.True(t, f.Hidden || named["--"+f.Name], "no page in docs/ names %s --%s", cmd.Name(), f.Name)
		})
	}
}
