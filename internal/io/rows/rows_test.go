package rows

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

func readerOf(t require.TestingT, data string, config Config) *Table {
	r, err := FromText(text.NewLines(strings.NewReader(data)), config)
	require.NoError(t, err)
	return r
}

func TestNumbersAreReadAsPeopleWriteThem(t *testing.T) {
	for data, want := range map[string]float64{
		"12": 12, ".5": 0.5, "5.": 5, "1,5": 1.5, "0,125": 0.125, "1234,567": 1234.567, "1,234.5": 1234.5, "1.234,5": 1234.5,
		"1.234.567": 1234567, "1 234": 1234, "1\u202f234,5": 1234.5, "1'234.5": 1234.5, "−2": -2, "1,5E+3": 1500,
	} {
		r := readerOf(t, "1;"+data, Config{Cells: 2})
		require.True(t, r.Next())
		got, err := r.Number(1, "weight")
		require.NoError(t, err, data)
		assert.Equal(t, want, got, data)
		assert.NoError(t, r.Err(), data)
	}
	for _, data := range []string{".", "-", "1 2", "1,23,4", "12,34.5", "1.5.", "1_000", "0x1p3", "0 125", "1.5 000", "5%", "$5"} {
		r := readerOf(t, "1;"+data, Config{Cells: 2})
		require.True(t, r.Next())
		_, err := r.Number(1, "weight")
		assert.ErrorContains(t, err, "is not a number", data)
	}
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

func FuzzAnIDReadsBackAsWritten(f *testing.F) {
	for _, seed := range []string{"=1+1", "''-x", "# a", "a\"\nb", " ", "#N/A"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, id string) {
		if id == "" || len(id) > 500 || strings.ContainsAny(id, "\x00\r") || strings.ToValidUTF8(id, "") != id {
			t.Skip()
		}
		cell := AppendID(nil, []byte(id), false)
		data := "from,to\n" + string(cell) + "," + string(cell) + "\n"
		standard, err := csv.NewReader(strings.NewReader(data)).ReadAll()
		require.NoError(t, err)
		require.Contains(t, []string{id, "'" + id}, standard[1][0])

		r := readerOf(t, data, Config{Cells: 2, IsHeader: func(cells []string) bool { return slices.Equal(cells, []string{"from", "to"}) }})
		require.True(t, r.Next())
		for column := range 2 {
			got, err := r.ID(column, "id")
			require.NoError(t, err)
			require.Equal(t, id, string(got))
		}
	})
}
