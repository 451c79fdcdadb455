package tests

import (
	"cmp"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// awkwardFiles holds calls on the files of testdata/files, most of which are of a
// kind that has misled some routing tool. Each gives the exit code, a pattern for
// the last row of the answers, and one for standard error, where "" means silence.
var awkwardFiles = []struct {
	call      string
	code      int
	row, said string
}{
	{"route mixed-encoding.csv Bern Chur", 0, `^Bern,Chur,2$`, ""},
	{"route ../../../loader/testdata/v1.ppsp @7.42,43.73 café", 0, `^007,café,11,`, ""},
	{"route half-float.csv 1 3", 0, `^1,3,0.75$`, ""},
	{"route half-float.csv 1.0 3e+00", 0, `^1,3,0.75$`, ""},
	{"route savetxt.txt 1 3", 0, `^1,3,0.75$`, ""},
	{"route null-ids.csv 1 4", 1, `^$`, `null-ids.csv:1: .*empty id; --skip-unweighted drops`},
	{"route null-ids.csv 1 4 --skip-unweighted", 0, `^1,4,3$`, `skipped 2 rows without an end`},
	{"route inf-weight.csv 1 3", 0, `^1,3,5$`, ""},
	{"route ok.csv 1 3 --reweight rw-inf.csv", 0, `^1,3,5$`, ""},
	{"route nan.csv 1 3 --skip-unweighted", 0, `^1,3,5$`, `skipped 1 row`},
	{"route pgr-cost-only.csv 1 3", 1, `^$`, `:3: .*--skip-unweighted drops`},
	{"route pgr-cost-only.csv 1 3 --skip-unweighted", 0, `^1,3,8$`, `skipped 1 row with a negative cost`},
	{"route direction-column.csv 1 3", 0, `^1,3,100$`, `"direction" is not applied.*--direction-column`},
	{"route direction-column.csv 1 3 --direction-column direction", 0, `^1,3,800$`, ""},
	{"route pathways.csv platform hall", 0, `,inf$`, `"is_bidirectional" is not applied.*--direction-column`},
	{"route pathways.csv platform hall --direction-column is_bidirectional", 0, `,120$`, ""},
	{"route ox-edges.csv 10 12 --weight length", 0, `^10,12,1100.5$`, ""},
	{"batch ring.csv trips-od.csv", 0, `^2,3,100$`, ""},
	{"batch ring.csv trips-od.csv --from-column trip_id --to-column 3", 0, `^1,3,110$`, ""},
	{"batch island.osm home-work.csv --weight distance", 0, `,913\.3`, ""},
	{"matrix island.osm --sources wkt-points.csv --wide --weight distance", 0, `^B,913\.3\d*,0$`, `longest snap is 0 m`},
	{"matrix island.osm --sources numeric-keys.csv --wide", 0, `^1002,`, `from 1001 to`},
	{"matrix island.osm --sources numeric-keys.csv --wide --id-column City", 0, `^Elmton,`, `from Elmton to`},
	{"route headerless-points.csv --knn 1 --point-columns 4,3 --metric great-circle 1 3", 0, `,21442\.4`, `first column may be their ids; --id-column 1`},
	{"route headerless-points.csv --knn 1 --point-columns 4,3 --metric great-circle 1 3 --id-column 1", 0, `,7147\.[45]`, ""},
	{"batch ring.csv q.p2p", 0, `^2,3,100$`, ""},
	{"route town_net.tntp 1 3 --weight free_flow_time", 0, `^1,3,10$`, ""},
	{"route zones_net.tntp 1 3", 0, `^1,3,10$`, ""},
	{"route zones_net.tntp 1 2", 0, `^1,2,1$`, ""},
	{"route wkt.csv @0,0 @3,9", 0, `^1,3,10,`, ""},
	{"route segs.csv @0,0 @3,9", 0, `^1,3,10,`, ""},
	{"route named.graphml Alder Birch --id-column name", 0, `^Alder,Birch,4$`, ""},
	{"route graphml-two-keys-one-name.graphml a c", 0, `^a,c,4.5$`, ""},
	{"route proj.graphml @8,50 @8.007,50", 1, `^$`, `projected, in EPSG:32632`},
	{"route tsplib-att.tsp --knn 1 1 3", 0, `^1,3,94\.8`, ""},
	{"route tsplib-explicit-with-coords.tsp --knn 1 1 3", 0, `^1,3,300$`, `EXPLICIT`},
	{"route stray-first-line.txt 0 3", 1, `^$`, `line 1 declares`},
	{"route nx.adjlist 1 4", 0, `^1,4,2$`, ""},
	{"route neg.mtx 1 3", 1, `^$`, `negative.*--weight none`},
	{"route neg.mtx 1 3 --weight none", 0, `^1,3,2$`, ""},
	{"route dateline.csv --coords dateline-coords.csv w e --format geojson", 0, `\[180,-16.5\]\],\[\[-180,-16.5\]`, ""},
	{"route edges.parquet 1 3", 0, `^1,3,3.5$`, ""},
	{"batch edges.parquet edges.parquet", 0, `^\d,\d,[\d.]+$`, ""},
	{"route streets.geojson @8,50 @8.01,50.01 --weight minutes", 0, `^1,3,5,`, ""},
	{"route streets.gpkg @8,50 @8.01,50.01 --weight minutes", 0, `^1,3,5,`, ""},
	{"route streets.parquet @8,50 @8.01,50.01 --weight minutes", 0, `^1,3,5,`, ""},
	{"route streets.gpkg 1 3 --weight minutes --edge-id-column name --paths", 0, `^1,3,5,1 2 3,Elm Oak$`, ""},
}

func (c builtCommand) readsAwkwardFiles(t *testing.T) {
	for _, want := range awkwardFiles {
		var answers, said strings.Builder
		call := exec.CommandContext(t.Context(), string(c), strings.Fields(want.call)...)
		call.Dir = "testdata/files"
		call.Stdout, call.Stderr = &answers, &said
		_ = call.Run() // The exit code tells.
		assert.Equal(t, want.code, call.ProcessState.ExitCode(), want.call)
		lines := strings.Split(strings.TrimSuffix(strings.TrimSpace(answers.String()), "\n]}"), "\n")
		assert.Regexp(t, want.row, lines[len(lines)-1], want.call)
		assert.Regexp(t, cmp.Or(want.said, `^$`), said.String(), want.call)
	}
}
