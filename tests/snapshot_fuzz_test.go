package tests

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/index"
	"github.com/ppsp-pipe/ppsp/internal/index/labels"
	"github.com/ppsp-pipe/ppsp/loader"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// ruledMap has a rule of each kind: a ban, a barrier, a signal and a road for local traffic.
const ruledMap = `<osm>
<node id="1" lon="7.400" lat="43.7"/><node id="2" lon="7.401" lat="43.7"><tag k="highway" v="traffic_signals"/></node>
<node id="3" lon="7.402" lat="43.7"/><node id="4" lon="7.402" lat="43.701"/><node id="5" lon="7.401" lat="43.701"/>
<node id="6" lon="7.400" lat="43.701"><tag k="barrier" v="bollard"/></node><node id="7" lon="7.401" lat="43.699"/>
<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/><tag k="name" v="High Street"/><tag k="ref" v="D 1"/></way>
<way id="2"><nd ref="2"/><nd ref="3"/><nd ref="4"/><nd ref="5"/><tag k="highway" v="primary"/><tag k="oneway" v="yes"/></way>
<way id="3"><nd ref="2"/><nd ref="5"/><tag k="highway" v="residential"/><tag k="name" v="Mill Lane"/></way>
<way id="4"><nd ref="5"/><nd ref="6"/><nd ref="1"/><tag k="highway" v="residential"/></way>
<way id="5"><nd ref="2"/><nd ref="7"/><nd ref="3"/><tag k="highway" v="residential"/><tag k="access" v="destination"/></way>
<relation id="1"><member type="way" ref="1" role="from"/><member type="node" ref="2" role="via"/><member type="way" ref="3" role="to"/>
<tag k="type" v="restriction"/><tag k="restriction" v="no_left_turn"/></relation>
</osm>`

const bentLines = `id,source,target,cost,geom
idle,a,c,,
north,a,b,3,"LINESTRING (0 0,1 1,2 0)"
east,b,c,4,"LINESTRING (2 0,3 1,4 0)"
back,c,a,9,"LINESTRING (4 0,2 -2,0 0)"
`

// fullSnapshots returns files that between them have every section of a whole graph, less their checksums.
func fullSnapshots(f *testing.F) (bodies [][]byte) {
	save := func(g *graph.Graph, err error) {
		require.NoError(f, err)
		var file bytes.Buffer
		require.NoError(f, loader.Write(f.Context(), &file, g, loader.WithFormat("snapshot")))
		bodies = append(bodies, file.Bytes()[:file.Len()-crc32.Size])
	}
	town, err := loader.Read(f.Context(), strings.NewReader(ruledMap), loader.WithProfile("drive"))
	require.NoError(f, err)
	save(pipeline.AddIndex(f.Context(), town, pipeline.WithIndex(pipeline.IndexAlways)))
	junction, err := town.Vertex("4")
	require.NoError(f, err)
	save(town.Apply(graph.CloseVertex(junction), graph.AddVertex("pier", 7.403, 43.7), graph.AddEdge("3", "pier", 5)))

	layer, err := loader.Read(f.Context(), strings.NewReader(bentLines), loader.WithEdgeIDColumn("id"), loader.WithSkipUnweighted())
	require.NoError(f, err)
	save(pipeline.AddLandmarks(f.Context(), layer, 1))
	labelled := *layout.Of(layer)
	hubs, err := labels.Build(f.Context(), &labelled, pool.Team{}, index.Budget{})
	require.NoError(f, err)
	labelled.StoredIndex = hubs.Sections()
	save((*graph.Graph)(layout.Wrap(&labelled)), nil)
	return bodies
}

// An edit is two bytes of offset and a new byte. Edits keep the sections in their places,
// and the checksum is mended, so the damage reaches the rules, the ways and the index.
func FuzzASnapshotThatOpensCanBeAsked(f *testing.F) {
	const editSize = 3
	bodies := fullSnapshots(f)
	for i, body := range bodies {
		f.Add(uint8(i), []byte{})
		f.Add(uint8(i), append(binary.LittleEndian.AppendUint16(nil, uint16(len(body)/2)), 1))
	}
	f.Fuzz(func(t *testing.T, which uint8, edits []byte) {
		body := slices.Clone(bodies[int(which)%len(bodies)])
		for edit := range slices.Chunk(edits[:len(edits)-len(edits)%editSize], editSize) {
			body[int(binary.LittleEndian.Uint16(edit))%len(body)] = edit[2]
		}
		file := binary.LittleEndian.AppendUint32(body, crc32.Checksum(body, crc32.MakeTable(crc32.Castagnoli)))
		g, err := loader.Read(t.Context(), bytes.NewReader(file), loader.WithFormat("snapshot"))
		if err != nil {
			require.NotEmpty(t, edits, "%v", err)
			return
		}
		for _, mode := range []pipeline.IndexMode{pipeline.IndexAlways, pipeline.IndexNever} {
			for _, err := range askOfAnyGraph(t, g, mode) {
				require.NotErrorIs(t, err, pipeline.ErrPanic)
			}
		}
	})
}

// askOfAnyGraph asks a question of each kind, before and after a change, and returns the errors.
func askOfAnyGraph(t *testing.T, g *graph.Graph, mode pipeline.IndexMode) (faults []error) {
	engine, err := pipeline.New(g, pipeline.WithWorkers(1), pipeline.WithIndex(mode))
	if err != nil {
		return []error{err}
	}
	defer closeEngine(t, engine)
	places := slices.Collect(g.Vertices())
	if len(places) == 0 {
		return nil
	}
	first, last := places[0], places[len(places)-1]
	if locator, err := graph.NewLocator(g); err == nil {
		if snap, err := locator.SnapToEdge(g, 7.4005, 43.7); err == nil {
			places = append(places, snap.Vertex)
		}
	}
	for _, place := range places {
		r, err := engine.Route(t.Context(), first, place, pipeline.WithPaths())
		faults = append(faults, err)
		if err == nil {
			_, err = pipeline.Steps(g, r)
			require.NotEmpty(t, r.JSON(g))
			faults = append(faults, err)
		}
	}
	_, treeErr := engine.SSSP(t.Context(), last, pipeline.WithPaths(), pipeline.WithReverse())
	_, nearestErr := engine.Nearest(t.Context(), last, places, 2)
	_, pathsErr := engine.ShortestPaths(t.Context(), first, last, 2)
	_, alternativesErr := engine.Alternatives(t.Context(), first, last, 1)
	_, flowErr := engine.Flow(t.Context(), slices.Values([]pipeline.Demand{{Source: last, Target: first, Count: 1}}))
	updateErr := engine.Update(graph.CloseVertex(last), graph.AddEdge(g.ID(first), g.ID(places[len(places)/2]), 1))
	_, matrixErr := engine.Matrix(t.Context(), places, places, pipeline.WithLengths())
	return append(faults, treeErr, nearestErr, pathsErr, alternativesErr, flowErr, updateErr, matrixErr)
}
