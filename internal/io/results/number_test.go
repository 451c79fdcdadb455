package results

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestNumbersAreWrittenAsStrconvWritesThem(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	cells := []float64{0, 0.001, 0.0005, 0.9995, 99_999_999.999, 1 << 32, 1<<32 + 5, 1 << 52, math.Inf(1), math.NaN()}
	for power := 1.0; power < 1e15; power *= 10 {
		cells = append(cells, power-1, power, power+1, power-0.001, math.Nextafter(power, 0))
		for range 1000 {
			whole := math.Floor(r.Float64() * power)
			cells = append(cells, whole, whole/10, whole/1000, whole/10_000, whole+r.Float64()+1e-6)
			cells = append(cells, math.Nextafter(whole+1, 0), math.Nextafter(whole+1, power*2), whole+math.Ldexp(float64(1+r.IntN(255)), -r.IntN(20)))
		}
	}
	got := strings.Split(string(csvNotation.appendCells(nil, cells)), ",")[1:]
	require.Len(t, got, len(cells))
	for i, x := range cells {
		want := strconv.FormatFloat(x, 'f', -1, 64)
		if special, ok := map[string]string{"+Inf": "inf", "NaN": ""}[want]; ok {
			want = special
		}
		require.Equal(t, want, got[i])
	}
}

func BenchmarkCells(b *testing.B) {
	for name, scale := range map[string]float64{"whole": 1, "tenths": 10, "real": math.Pi} {
		cells := make([]float64, 10_000)
		for i := range cells {
			cells[i] = float64(rand.IntN(2_000_000)) / scale
		}
		b.Run(name, func(b *testing.B) {
			var line []byte
			for b.Loop() {
				line = csvNotation.appendCells(line[:0], cells)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(cells)), "ns/cell")
		})
	}
}
