package layout

import "github.com/ppsp-pipe/ppsp/internal/core/column"

// Profile is what the engine knows of a graph before it searches: enough to
// pick an algorithm and a first bucket width. Only Weights affects answers.
type Profile struct {
	Weights   column.Range // covers the weights as loaded, and those of this version
	MinWeight float64
	// InitialBucketWidth is the weight below which a vertex reached along an arc has
	// about one onward arc. Buckets of that width cause few rescans, on any degree
	// distribution.
	InitialBucketWidth float64
	Hubs               bool // degrees are heavy-tailed
}
