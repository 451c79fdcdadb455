package minplus

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const testSlack = 1 + 0x1p-44

// randomVector has many ties, near ties and infinities.
func randomVector[W Lane](random *rand.Rand, count int, least W) Vector[W] {
	v := Vector[W]{make([]W, count), make([]W, count)}
	for i := range count {
		v.Weights[i] = least + W(random.IntN(8))
		if !Narrow[W]() {
			v.Weights[i] /= 10
		}
		if random.IntN(6) == 0 {
			v.Weights[i] = Infinity[W]()
		}
		v.Lengths[i] = W(random.IntN(5))
	}
	return v
}

func clone[W Lane](v Vector[W]) Vector[W] {
	return Vector[W]{slices.Clone(v.Weights), slices.Clone(v.Lengths)}
}

func kernelsMatchPortable[W Lane](t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 3000 {
		const margin = 9 // Entries past the end of onward must stay as they are.
		count := trial % 75
		best := randomVector[W](random, count+margin, 2)
		onward := randomVector(random, count, W(trial%10))
		step := randomVector[W](random, 1, 0)

		got, want := clone(best), clone(best)
		Relax(got.Weights, onward.Weights, step.Weights[0])
		relaxPortable(want.Weights, onward.Weights, step.Weights[0])
		require.Equal(t, want, got)

		got, want = clone(best), clone(best)
		Carry(got, onward, step.Weights[0], step.Lengths[0], testSlack)
		carryPortable(want, onward, step.Weights[0], step.Lengths[0], testSlack)
		require.Equal(t, want, got)

		got, want = clone(best), clone(best)
		Track(got.Weights, got.Lengths, onward.Weights, step.Weights[0], 99)
		trackPortable(want.Weights, want.Lengths, onward.Weights, step.Weights[0], 99)
		require.Equal(t, want, got)

		require.Equal(t, meetPortable(onward.Weights, best.Weights), Meet(onward.Weights, best.Weights))
	}
}

func TestKernelsGiveTheBitsOfThePortableOnes(t *testing.T) {
	t.Run("32-bit", kernelsMatchPortable[uint32])
	t.Run("float64", kernelsMatchPortable[float64])
}

func TestSumsWithInfinityStayInfinite(t *testing.T) {
	none := make([]uint32, 40)
	Fill(none, Infinity32)
	best := slices.Clone(none)
	Relax(best, none, Infinity32)
	assert.Equal(t, none, best)
	assert.Equal(t, math.Inf(1), Widen(Meet(none, none)))
	assert.Equal(t, float64(Infinity32-1), Widen[uint32](Infinity32-1))
}

func TestLengthDecidesOnlyBetweenTies(t *testing.T) {
	slack := Slack(testSlack)
	rounded := math.Nextafter(0.3, 1)
	assert.True(t, slack.Prefers(rounded, 1, 0.3, 2))
	assert.False(t, slack.Prefers(0.3, 2, rounded, 1))
	assert.True(t, slack.Prefers(0.3, 2, 0.3000001, 1))
	assert.False(t, slack.Prefers(0.3, 1, 0.3, 1))
}

func benchmarkRelax[W Lane](b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	best, onward := randomVector[W](random, 1000, 0), randomVector[W](random, 1000, 0)
	for b.Loop() {
		Relax(best.Weights, onward.Weights, 1)
	}
}

func BenchmarkRelax1000(b *testing.B) {
	b.Run("32-bit", benchmarkRelax[uint32])
	b.Run("float64", benchmarkRelax[float64])
}
