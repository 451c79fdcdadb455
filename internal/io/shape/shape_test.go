package shape

import (
	"encoding/hex"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// encodings holds the line from 1 2 to 3 4 in many forms.
var encodings = []string{
	"LINESTRING (1 2, 3 4)", "linestring z(1 2 9,3 4 9)", "SRID=4326;MULTILINESTRING ZM ((1 2 9 9, 3 4 9 9), (5 5 9 9))",
	`{"type":"LineString","coordinates":[[1,2,9],[3,4,9]]}`, `{ "coordinates": [ [ [1, 2], [3e0, 4] ], [] ], "type": "MultiLineString" }`,
	"0102000000" + "02000000" + one + two + three + four,
	"01EA030000" + "02000000" + one + two + one + three + four + one,                                     // ISO, with heights
	"01050000A0E6100000" + "01000000" + "0102000080" + "02000000" + one + two + one + three + four + one, // PostGIS
	"0000000002" + "00000002" + "3FF0000000000000" + "4000000000000000" + "4008000000000000" + "4010000000000000",
}

const one, two, three, four = "000000000000F03F", "0000000000000040", "0000000000000840", "0000000000001040"

func allEncodings() (cells [][]byte) {
	for _, cell := range encodings {
		cells = append(cells, []byte(cell))
		if wkb, err := hex.DecodeString(cell); err == nil {
			cells = append(cells, wkb, slices.Concat([]byte("GP\x00\x03\xe6\x10\x00\x00"), make([]byte, 32), wkb))
		}
	}
	return cells
}

func TestALineReadsAlikeInEachEncoding(t *testing.T) {
	var s Shape
	for _, cell := range allEncodings() {
		require.NoError(t, s.Read(cell), "%q", cell)
		assert.Equal(t, []float64{1, 2, 3, 4}, s.XY, "%q", cell)
		assert.Equal(t, []int{4}, s.Ends, "%q", cell)
		assert.Equal(t, Line, KindOf(string(cell)), "%q", cell)
		for size := 1; size < len(cell); size++ {
			assert.Error(t, s.Read(cell[:size]), "%q", cell[:size])
		}
	}
}

func TestOrdinaryCellsAreNotShapes(t *testing.T) {
	for _, cell := range []string{"Point Reyes", "POINT", "0100000000", "GPS tracker", "{'weight': 7}", strings.Repeat("0", 64), "Point (north)"} {
		assert.Equal(t, None, KindOf(cell), cell)
	}
}

func TestSystemsAreKnownByTheirNames(t *testing.T) {
	for name, want := range map[string]System{
		"epsg:4326": {"EPSG:4326", true}, "urn:ogc:def:crs:EPSG::32632": {"EPSG:32632", false}, "urn:ogc:def:crs:EPSG:6.6:4269": {"EPSG:4269", true},
		"OGC:CRS84": {"OGC:CRS84", true}, "+proj=utm +zone=32": {"+proj=utm +zone=32", false}, "+init=epsg:4326": {"EPSG:4326", true},
	} {
		assert.Equal(t, want, SystemNamed(name))
	}
}

func FuzzRead(f *testing.F) {
	for _, cell := range allEncodings() {
		f.Add(cell)
	}
	f.Fuzz(func(t *testing.T, cell []byte) {
		var s Shape
		KindOf(string(cell))
		if s.Read(cell) != nil || s.Kind != Line {
			return
		}
		require.LessOrEqual(t, len(s.XY), 2*MostPoints(cell))
		require.Equal(t, len(s.XY), s.Ends[len(s.Ends)-1])
		for i := range s.Ends {
			require.GreaterOrEqual(t, len(s.Part(i)), 4)
		}
	})
}
