package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
)

// mostGenerated bounds the edges of a generated graph, and its coordinates.
const mostGenerated = 1 << 30

func genCommand(c *console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "gen KIND OUT",
		Short: "Generate a seeded graph for trials and benchmarks",
		Long: `Generate an undirected graph with the vertex ids 1 to n. The same flags give the same
graph on any machine. OUT's extension picks the format, as in convert; a .ppsp file keeps
the coordinates, and a .gr file gets a .co beside it.`,
		Example: `  ppsp-pipe gen road roads.gr --side 500
  ppsp-pipe gen rmat social.ppsp --scale 20 --seed 7
  ppsp-pipe gen knn cloud.ppsp --points 100000 --dims 3 -k 5`,
		Args: cobra.ArbitraryArgs,
		RunE: func(*cobra.Command, []string) error { return wrongCallf("gen takes road, rmat or knn, and then OUT") },
	}
	cmd.AddCommand(genRoad(c), genRMAT(c), genKNN(c))
	return cmd
}

func genRoad(c *console) *cobra.Command {
	side := 100
	cmd := generator(c, "road", "A jittered grid with two thirds of its edges, and coordinates",
		func() float64 { return 2 * float64(side) * float64(side) },
		func(seed uint64) *build.Draft { return gen.Road(side, seed) })
	cmd.Flags().Var(count{&side, 2, mostGenerated}, "side", "vertices along each side")
	return cmd
}

func genRMAT(c *console) *cobra.Command {
	scale, factor := 14, 16
	cmd := generator(c, "rmat", "A scale-free graph, with the Graph500 parameters",
		func() float64 { return float64(factor) * float64(int64(1)<<scale) },
		func(seed uint64) *build.Draft { return gen.RMAT(scale, factor, seed) })
	cmd.Flags().Var(count{&scale, 1, 30}, "scale", "2^N vertices")
	cmd.Flags().Var(count{&factor, 1, mostGenerated}, "edge-factor", "edges for each vertex")
	return cmd
}

func genKNN(c *console) *cobra.Command {
	points, dims, k := 10000, 2, 5
	cmd := generator(c, "knn", "Uniform points, each joined to its nearest, with coordinates",
		func() float64 { return float64(points) * float64(max(k, dims)) },
		func(seed uint64) *build.Draft { return gen.KNN(points, dims, k, seed) })
	cmd.Flags().Var(count{&points, 2, mostGenerated}, "points", "how many points")
	cmd.Flags().Var(count{&dims, 1, 1024}, "dims", "coordinates of each point")
	cmd.Flags().VarP(count{&k, 1, mostGenerated}, "knn", "k", "neighbours of each point")
	return cmd
}

func generator(c *console, name, summary string, size func() float64, draft func(seed uint64) *build.Draft) *cobra.Command {
	cmd := &cobra.Command{Use: name + " OUT", Short: summary, Args: arguments(1, 1)}
	seed := cmd.Flags().Uint64("seed", 1, "the `NUMBER` that decides the graph")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if size() > mostGenerated {
			return wrongCallf("the graph is too large: %.3g edges or coordinates, and the limit is 2^30", size())
		}
		if err := checkWritable(args[0]); err != nil {
			return err
		}
		stop := c.meter.Start("generating", "")
		d := draft(*seed)
		d.Origin.Notes = append(d.Origin.Notes, fmt.Sprintf("generated: %s, seed %d", name, *seed))
		g, err := d.Build(cmd.Context())
		stop()
		if err != nil {
			return err
		}
		return save(cmd.Context(), c, args[0], (*graph.Graph)(layout.Wrap(g)), false)
	}
	return cmd
}
