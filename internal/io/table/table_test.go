package table

import (
	"bytes"
	"encoding/csv"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestLinesDoNotDependOnHowTheBytesArrive(t *testing.T) {
	ending := regexp.MustCompile("\r\n|\r|\n")
	pieces := rapid.SliceOfN(rapid.SampledFrom([]string{"a", "\r", "\n", "\r\n", strings.Repeat("b", 30000)}), 0, 20)
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(pieces.Draw(t, "pieces"), "")
		want := ending.Split(text, -1)
		if want[len(want)-1] == "" {
			want = want[:len(want)-1]
		}
		for _, lines := range []*Lines{NewLines(strings.NewReader(text)), NewLines(iotest.OneByteReader(strings.NewReader(text)))} {
			got := []string{}
			for line, ok := lines.Next(); ok; line, ok = lines.Next() {
				got = append(got, string(line))
			}
			require.NoError(t, lines.Err())
			require.Equal(t, want, got)
			require.Equal(t, len(want), lines.Number())
		}
	})
}

func readerOf(t require.TestingT, text string, config Config) *Reader {
	r, err := NewReader(NewLines(strings.NewReader(text)), config)
	require.NoError(t, err)
	return r
}

func TestNumbersAreReadAsPeopleWriteThem(t *testing.T) {
	for text, want := range map[string]float64{
		"12": 12, ".5": 0.5, "5.": 5, "1,5": 1.5, "0,125": 0.125, "1234,567": 1234.567, "1,234.5": 1234.5, "1.234,5": 1234.5,
		"1.234.567": 1234567, "1 234": 1234, "1\u202f234,5": 1234.5, "1'234.5": 1234.5, "−2": -2, "1,5E+3": 1500,
	} {
		r := readerOf(t, "1;"+text, Config{Cells: 2})
		require.True(t, r.Next())
		got, err := r.Number(1, "weight")
		require.NoError(t, err, text)
		assert.Equal(t, want, got, text)
		assert.NoError(t, r.CheckDecimals(), text)
	}
	for _, text := range []string{".", "-", "1 2", "1,23,4", "12,34.5", "1.5.", "1_000", "0x1p3", "0 125", "1.5 000", "5%", "$5"} {
		r := readerOf(t, "1;"+text, Config{Cells: 2})
		require.True(t, r.Next())
		_, err := r.Number(1, "weight")
		assert.ErrorContains(t, err, "is not a number", text)
	}
}

func TestColumnsAreFoundByTheirUsualNames(t *testing.T) {
	for header, want := range map[string][2]int{
		"Target,Source": {1, 0}, ":START_ID(City),:END_ID": {0, 1}, "id,node_from,node_to": {1, 2}, "key,v,u": {2, 1},
		"from_name,to_name,from_id,to_id": {2, 3}, "from_lat,to_lat": {-1, -1}, "source,weight": {-1, -1},
	} {
		source, target, _ := Endpoints(strings.Split(header, ","))
		assert.Equal(t, want, [2]int{source, target}, header)
	}
	source, target, ok := FindEndpoints([]string{"Lat1", "Lon1", "lat_2", "lon_2"})
	require.True(t, ok)
	assert.Equal(t, []Point{{1, 0, true}, {3, 2, true}}, []Point{source, target})
	_, ok = FindPoint([]string{"city", "tax", "day"})
	assert.False(t, ok)
}

func TestOnlyAFormulaGetsAnApostrophe(t *testing.T) {
	for id, want := range map[string]string{
		"=1+1": "'=1+1", "+7": "'+7", "@x": "'@x", "-A1": "'-A1", "-1-1": "'-1-1", "'=1": "''=1",
		"-7": "-7", "-1.5": "-1.5", "'x": "'x", "a=b": "a=b", "a,b": `"a,b"`, `=a"`: `"'=a"""`,
	} {
		assert.Equal(t, want, string(AppendID(nil, []byte(id), false)))
	}
	assert.Equal(t, `"' =1"`, string(AppendID(nil, []byte(" =1"), false)))
	assert.Equal(t, "=1+1", string(AppendID(nil, []byte("=1+1"), true)))
}

func FuzzParseFloatAgreesWithStrconv(f *testing.F) {
	for _, seed := range []string{"0.1", "123456789.12345", "999999999999999", "1e5", "."} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if got, ok := ParseFloat([]byte(text)); ok && !math.IsNaN(got) && !math.IsInf(got, 0) {
			want, err := strconv.ParseFloat(text, 64)
			require.NoError(t, err)
			require.Equal(t, want, got)
		}
	})
}

func FuzzAnIDReadsBackAsWritten(f *testing.F) {
	for _, seed := range []string{"=1+1", "''-x", "# a", "a\"\nb", " ", "#N/A"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, id string) {
		if id == "" || len(id) > 500 || strings.ContainsAny(id, "\x00\r") || strings.ToValidUTF8(id, "") != id {
			t.Skip()
		}
		cell := AppendID(nil, []byte(id), false)
		text := "from,to\n" + string(cell) + "," + string(cell) + "\n"
		standard, err := csv.NewReader(strings.NewReader(text)).ReadAll()
		require.NoError(t, err)
		require.Contains(t, []string{id, "'" + id}, standard[1][0])

		r := readerOf(t, text, Config{Cells: 2, IsHeader: func(cells []string) bool { return Find(cells, "from") == 0 && Find(cells, "to") == 1 }})
		require.True(t, r.Next())
		for column := range 2 {
			got, err := r.ID(column, "id")
			require.NoError(t, err)
			require.Equal(t, id, string(got))
		}
	})
}

func FuzzDecompress(f *testing.F) {
	for _, c := range codecs {
		f.Add([]byte(c.magic + "\x00\x00\x00\x00\x00\x00\x00\x00"))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		content, codec, err := Decompress(bytes.NewReader(data))
		if err != nil {
			return
		}
		var out bytes.Buffer
		if _, err := out.ReadFrom(content); codec == "" {
			require.NoError(t, err)
			require.Equal(t, string(data), out.String())
		}
	})
}
