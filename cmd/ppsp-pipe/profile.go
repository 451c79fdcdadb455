package main

import (
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ppsp-pipe/ppsp/internal/road/profile"
)

func profileCommand(c *console) *cobra.Command {
	return &cobra.Command{
		Use:   "profile NAME",
		Short: "Print a built-in profile for maps, to start your own from",
		Long: `Print a built-in profile: the speeds, access rules and delays with which a map is read.
Save it, change it, and give the file to --profile. NAME is one of ` + strings.Join(profile.Names(), ", ") + ".",
		Example: `  ppsp-pipe profile car > van.toml
  ppsp-pipe route monaco.osm.pbf @7.4197,43.7311 @7.4279,43.7394 --profile van.toml`,
		Args:      arguments(1, 1),
		ValidArgs: profile.Names(),
		RunE: func(_ *cobra.Command, args []string) error {
			text, err := profile.Text(args[0])
			if err != nil {
				return wrongCall{err}
			}
			_, err = io.WriteString(c.stdout, text)
			return err
		},
	}
}

// profileFlag adds --profile, which takes a built-in name or a file.
func profileFlag(flags *pflag.FlagSet, value *string) {
	set := func(name string) error {
		*value = name
		return profile.Exists(name)
	}
	usage := "who travels on an OpenStreetMap file: " + strings.Join(profile.Names(), ", ") + ", or a file of your own"
	flags.Var(&choice{names: []string{"all", "bike", "car", "foot"}, set: set, further: []string{"drive"}, orFile: true}, "profile", usage)
}
