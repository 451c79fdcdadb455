package pipeline_test

import (
	"context"
	"encoding/json"
	"fmt"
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
	g := must(b.Build())
	engine := must(pipeline.New(g))
	defer engine.Close()

	mill := must(g.Vertex("Mill"))
	for _, target := range vertices(g, "Bridge", "Lighthouse") {
		r := must(engine.Route(context.Background(), mill, target, pipeline.WithPaths()))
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
