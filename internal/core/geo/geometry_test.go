package geo_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/tools/property"
)

func TestTheFastGreatCircleIsJustBelowHaversine(t *testing.T) {
	assert.InDelta(t, math.Pi/2*geo.EarthRadius, geo.Haversine(10, 0, 77, 90), 1e-6)
	property.Check(t, func(t *rapid.T) {
		lon, lat := rapid.Float64Range(-180, 180), rapid.Float64Range(-90, 90)
		a, b, c, d := lon.Draw(t, "a"), lat.Draw(t, "b"), lon.Draw(t, "c"), lat.Draw(t, "d")
		exact, fast := geo.Haversine(a, b, c, d), geo.OnSphere(a, b).Arc(geo.OnSphere(c, d))
		require.LessOrEqual(t, fast, exact+1e-5)
		if exact < 1e6 {
			require.InDelta(t, exact, fast, 3e-6*exact+1e-5)
		}
	})
}
