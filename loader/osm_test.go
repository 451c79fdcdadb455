package loader

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/encoding/protowire"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// Four nodes 111.195 m apart. Node 99 is beyond the border, so 1 and 4 are not joined.
const villageXML = `<?xml version="1.0" encoding="UTF-8"?>
<osm version="0.6">
<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/><tag k="maxspeed" v="36"/></way>
<node id="1" lat="43.000" lon="7"/>
<node id="2" lat="43.001" lon="7"><tag k="highway" v="crossing"/></node>
<node id="3" lat="43.002" lon="7"/>
<node id="4" lat="43.003" lon="7"/>
<way id="2"><nd ref="2"/><nd ref="3"/><tag k="highway" v="primary"/><tag k="maxspeed" v="36"/><tag k="oneway" v="-1"/></way>
<way id="3"><nd ref="3"/><nd ref="4"/><nd ref="99"/><nd ref="1"/><tag k="highway" v="footway"/></way>
<way id="4" action="delete"><nd ref="1"/><nd ref="4"/><tag k="highway" v="primary"/></way>
</osm>`

func pbfField(number protowire.Number, parts ...[]byte) []byte {
	return protowire.AppendBytes(protowire.AppendTag(nil, number, protowire.BytesType), slices.Concat(parts...))
}

func pbfNumber(number protowire.Number, value uint64) []byte {
	return protowire.AppendVarint(protowire.AppendTag(nil, number, protowire.VarintType), value)
}

func pbfDeltas(number protowire.Number, values ...int64) []byte {
	var packed []byte
	var last int64
	for _, x := range values {
		packed, last = binary.AppendVarint(packed, x-last), x
	}
	return pbfField(number, packed)
}

func pbfBlob(kind string, blob ...[]byte) []byte {
	content := slices.Concat(blob...)
	header := slices.Concat(pbfField(1, []byte(kind)), pbfNumber(3, uint64(len(content))))
	return slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(len(header))), header, content)
}

func pbfStart(feature string) []byte {
	return pbfBlob("OSMHeader", pbfField(1, pbfField(4, []byte(feature))))
}

// villageBlock is villageXML, with dense nodes, a plain node and a place on a way.
func villageBlock() []byte {
	var words []byte
	for _, word := range []string{"", "highway", "primary", "maxspeed", "36", "oneway", "-1", "footway"} {
		words = append(words, pbfField(1, []byte(word))...)
	}
	const nowhere = 1<<31 - 1
	return slices.Concat(
		pbfField(1, words),
		pbfField(2, pbfField(2, pbfDeltas(1, 2, 1), pbfDeltas(8, 1000, 0), pbfDeltas(9, 7e6, 7e6))),
		pbfField(2, pbfField(1, pbfNumber(1, 2*3), pbfNumber(8, 2*2000), pbfNumber(9, 2*7e6))),
		pbfField(2,
			pbfField(3, pbfField(2, []byte{1, 3}), pbfField(3, []byte{2, 4}), pbfDeltas(8, 1, 2)),
			pbfField(3, pbfField(2, []byte{1, 3, 5}), pbfField(3, []byte{2, 4, 6}), pbfDeltas(8, 2, 3)),
			pbfField(3, pbfNumber(2, 1), pbfNumber(3, 7), pbfDeltas(8, 3, 4, 99, 1),
				pbfDeltas(9, 2000, 3000, nowhere, 0), pbfDeltas(10, 7e6, 7e6, nowhere, 7e6))),
		pbfNumber(17, 1000), pbfNumber(19, 43e9))
}

func villagePBFs(t testing.TB) [][]byte {
	block := villageBlock()
	var deflated bytes.Buffer
	w := zlib.NewWriter(&deflated)
	_, err := w.Write(block)
	require.NoError(t, err)
	require.NoError(t, w.Close())
	var files [][]byte
	for _, content := range [][]byte{pbfField(1, block), pbfField(3, deflated.Bytes()), pbfField(7, zstd.EncodeTo(nil, block))} {
		files = append(files, slices.Concat(pbfStart("DenseNodes"), pbfBlob("OSMData", pbfNumber(2, uint64(len(block))), content)))
	}
	return files
}

func TestAMapGivesEachProfileItsOwnGraph(t *testing.T) {
	for _, data := range append(villagePBFs(t), []byte(villageXML)) {
		car := mustFromBytes(t, data)
		assert.Equal(t, []string{"1>2 11.1195", "2>1 11.1195", "3>2 11.1195"}, arcTexts(car))
		assert.Equal(t, []int{3, 2}, []int{car.NumVertices(), car.NumEdges()})
		assert.Equal(t, []float64{7, 43.002}, placeOf(t, car, "3"))
		assert.InDelta(t, 111.195, layout.Of(car).Lengths.At(1), 0.001)
		assert.Equal(t, "sm", layout.Of(car).Origin.WeightUnit+layout.Of(car).Origin.LengthUnit)

		assert.Equal(t, []string{"1>2 111.195", "2>1 111.195", "3>2 111.195", "3>4 111.195", "4>3 111.195"},
			arcTexts(mustFromBytes(t, data, WithProfile("bike"), WithWeight("distance"))))
		assert.Contains(t, arcTexts(mustFromBytes(t, data, WithProfile("foot"))), "2>3 80.0605")
		assert.Len(t, arcTexts(mustFromBytes(t, data, WithDirected(false))), 4)

		all := mustFromBytes(t, data, WithProfile("all"))
		assert.Equal(t, []string{"1>2 111.195", "2>1 111.195", "2>3 111.195", "3>2 111.195", "3>4 111.195", "4>3 111.195"}, arcTexts(all))
		assert.Contains(t, all.Info().Notes, "border: ways stop at 1 node that the file lacks")
	}
}

func TestAnOptionForAnotherFormatGivesAWarning(t *testing.T) {
	var warnings []string
	mustFromBytes(t, villageXML, WithProfile("car"), WithKNN(3), warningsInto(&warnings))
	mustFromBytes(t, threeTSPLIB, WithProfile("car"), WithKNN(3), warningsInto(&warnings))
	assert.Equal(t, []string{"input: WithKNN has no effect on the osm format", "input: WithProfile has no effect on the tsplib format"}, warnings)
}

func TestACutMapIsRefused(t *testing.T) {
	requireCutsRefused(t, []byte(villageXML), WithName("a.osm"))
	for _, data := range villagePBFs(t) {
		requireCutsRefused(t, data, WithName("a.osm.pbf"))
	}
}

func TestABadMapNamesTheCause(t *testing.T) {
	withBlock := func(block ...[]byte) string {
		return string(slices.Concat(pbfStart("DenseNodes"), pbfBlob("OSMData", pbfField(1, block...))))
	}
	start := string(pbfStart("DenseNodes"))
	for want, data := range map[string]string{
		`input:6: latitude "north"`:            strings.Replace(villageXML, "43.002", "north", 1),
		"input:6: node 3: 7, 93 is not":        strings.Replace(villageXML, "43.002", "93", 1),
		`input:9: ref "x" of <nd>`:             strings.Replace(villageXML, "99", "x", 1),
		"the download is incomplete":           strings.Replace(villageXML, "</osm>", "<remark>runtime error: timed out</remark></osm>", 1),
		"none of their nodes":                  strings.ReplaceAll(villageXML, `<node id="`, `<node id="7`),
		"no way that":                          strings.ReplaceAll(villageXML, "primary", "steps"),
		"block 1: this is a history file":      string(pbfStart("HistoricalInformation")),
		"block 2: a tag of a way":              withBlock(pbfField(2, pbfField(3, pbfNumber(2, 1), pbfNumber(3, 1)))),
		"do not match up":                      withBlock(villageBlock(), pbfField(2, pbfField(2, pbfDeltas(1, 5, 6), pbfDeltas(8, 1)))),
		"block 2: a size of 4294967295 bytes":  start + "\xff\xff\xff\xff",
		"block 2: only zlib and zstd":          start + string(pbfBlob("OSMData", pbfField(6, []byte("lz4")))),
		"block 2: its compressed data is dama": start + string(pbfBlob("OSMData", pbfField(7, []byte("not zstd")))),
	} {
		_, err := fromBytes(data)
		assert.ErrorContains(t, err, want)
	}
	for _, option := range []Option{WithProfile("boat"), WithWeight("speed")} {
		_, err := fromBytes(villageXML, option)
		assert.ErrorIs(t, err, ErrBadOption)
	}
}

func FuzzPBF(f *testing.F) { fuzzSound(f, []Option{WithFormat("osm-pbf")}, villagePBFs(f)...) }

func FuzzOSMXML(f *testing.F) { fuzzSound(f, []Option{WithFormat("osm")}, []byte(villageXML)) }
