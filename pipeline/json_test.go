package pipeline_test

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

func ExampleResult_JSON() {
	var b graph.Builder
	b.AddEdge("Mill", "Bridge", 5)
	b.AddVertex("Lighthouse")
	g, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	engine, err := pipeline.New(g)
	if err != nil {
		log.Fatal(err)
	}
	defer engine.Close() //nolint:errcheck // It is an example.

	mill, _ := g.Vertex("Mill")
	for _, id := range []string{"Bridge", "Lighthouse"} {
		target, _ := g.Vertex(id)
		r, err := engine.Route(context.Background(), mill, target, pipeline.WithPaths())
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s\n", r.JSON(g))
	}
	// Output:
	// {"source":"Mill","target":"Bridge","distance":5,"status":"ok","path":["Mill","Bridge"],"edges":[1]}
	// {"source":"Mill","target":"Lighthouse","distance":null,"status":"unreachable"}
}

func TestMarshallingAVertexSaysWhatToDoInstead(t *testing.T) {
	_, err := json.Marshal(pipeline.Result{Status: pipeline.OK})
	require.ErrorContains(t, err, "Result.JSON")
	_, err = json.Marshal(pipeline.Pair{})
	assert.ErrorContains(t, err, "Graph.ID")
}
