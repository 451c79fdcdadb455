package column_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
)

func TestAColumnTakesTheNarrowestFormThatLosesNothing(t *testing.T) {
	for x, want := range map[float64]column.Form{
		255: column.Uint8, 256: column.Uint16, 65535: column.Uint16, 65536: column.Uint32, 1<<32 - 1: column.Uint32,
		1 << 32: column.Float32, 0.5: column.Float32, 1<<32 + 1: column.Float64, 0.1: column.Float64, 1e290: column.Float64,
	} {
		c := column.Narrow([]float64{1, x})
		assert.Equal(t, want, c.Form(), x)
		assert.Equal(t, x, c.At(1))
	}
	assert.Equal(t, column.Float64, column.Narrow([]float64{1<<24 + 1, 0.5}).Form())
}

func TestAnExtendedColumnWidensForItsNewValues(t *testing.T) {
	values := []float64{255, 256, 1<<24 + 1, 0.5, 0.1}
	for _, old := range values {
		for _, added := range values {
			c := column.Extended(column.Narrow([]float64{old}), []float64{added})
			assert.Equal(t, []float64{old, added}, []float64{c.At(0), c.At(1)})
		}
	}
}
