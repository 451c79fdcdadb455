package text

import (
	"bytes"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ppsp-pipe/ppsp/internal/tools/property"
)

func TestLinesDoNotDependOnHowTheBytesArrive(t *testing.T) {
	ending := regexp.MustCompile("\r\n|\r|\n")
	pieces := rapid.SliceOfN(rapid.SampledFrom([]string{"a", "\r", "\n", "\r\n", strings.Repeat("b", 30000)}), 0, 20)
	property.Check(t, func(t *rapid.T) {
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
