package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ppsp-pipe/ppsp/internal/io/results"
)

func infoCommand(c *console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "info GRAPH",
		Short: "Tell how a file is read, and what graph it holds",
		Long: `Tell how a file is read (format, direction and columns), the graph's sizes, weights and
components, and whether its coordinates help A*. Run it first on a file that is new to you.`,
		Example: `  ppsp-pipe info roads.gr
  ppsp-pipe info flights.csv --weight minutes --format json`,
		Args: arguments(1, 1),
	}
	format := "text"
	section(cmd, outputSection, func(flags *pflag.FlagSet) {
		choiceFlag(flags, &format, "format", "how to write the description", "text", results.JSON)
	})
	reading := addGraphFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		g, err := reading.load(cmd.Context(), c, args[0])
		if err != nil {
			return err
		}
		description, err := results.Describe(g)
		if err != nil {
			return err
		}
		if format == results.JSON {
			return description.WriteJSON(c.stdout)
		}
		return description.WriteText(c.stdout)
	}
	return cmd
}
