package bench

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/tools/bench/report"
)

// scripted returns a contender that reports made-up times.
func scripted(took func(c, q int) time.Duration) *contender {
	return &contender{name: "scripted", answer: func(_ context.Context, c, q int, w *watch) error {
		w.report(took(c, q))
		return nil
	}}
}

func racer(repeats int, budget time.Duration) *runner {
	return &runner{Config: Config{Repeats: repeats, Budget: budget}, Suite: new(report.Suite)}
}

func TestATimeIsTheGeometricMeanOfMediansAfterAWarmUp(t *testing.T) {
	times := [][]time.Duration{{900, 1, 2, 50}, {8, 70, 7}}
	c := scripted(func(c, _ int) (d time.Duration) {
		d, times[c] = times[c][0], times[c][1:]
		return d * time.Millisecond
	})
	require.NoError(t, racer(3, time.Hour).race(t.Context(), race{cases: singles(2), contenders: []*contender{c}}))
	assert.InEpsilon(t, 0.004, c.seconds(), 1e-9)
}

func TestContendersAreComparedOnTheSameQueries(t *testing.T) {
	// Later queries are harder, and only the quick contender gets to them.
	by := func(unit time.Duration) *contender {
		return scripted(func(_, q int) time.Duration { return time.Duration(1+q) * unit })
	}
	slow, quick := by(time.Millisecond), by(time.Microsecond)
	require.NoError(t, racer(2, time.Hour).race(t.Context(), race{cases: []int{50}, contenders: []*contender{slow, quick}}))
	assert.Equal(t, []int{4}, slow.queries)
	assert.Equal(t, []int{50}, quick.queries)
	assert.InEpsilon(t, 1000, slow.over(quick), 1e-9)
}

func TestContendersTakeTurnsUntilTheirBudgetIsSpent(t *testing.T) {
	var order string
	named := func(name string, d time.Duration) *contender {
		return scripted(func(int, int) time.Duration { order += name; return d })
	}
	all := []*contender{named("a", time.Millisecond), named("b", 6*time.Millisecond)}
	require.NoError(t, racer(4, 10*time.Millisecond).race(t.Context(), race{cases: singles(1), contenders: all}))
	assert.Regexp(t, "^ab(ab|ba){2}aa$", order)

	order = ""
	all = []*contender{named("a", time.Millisecond), named("b", time.Millisecond), named("c", time.Millisecond)}
	require.NoError(t, racer(30, time.Hour).race(t.Context(), race{cases: singles(1), contenders: all}))
	for _, succession := range []string{"ab", "ac", "ba", "bc", "ca", "cb"} {
		assert.Contains(t, order, succession)
	}
}

func TestAnEndlessContenderIsCutOffAndNeverTheBest(t *testing.T) {
	endless := &contender{answer: func(ctx context.Context, _, _ int, w *watch) error {
		<-ctx.Done()
		w.report(time.Nanosecond)
		return ctx.Err()
	}}
	s, all := racer(2, time.Hour), []*contender{scripted(func(int, int) time.Duration { return time.Millisecond }), endless}
	require.NoError(t, s.race(t.Context(), race{title: "race", cases: singles(2), contenders: all, impatient: true}))
	assert.True(t, s.Tables[0].Rows[1].CutOff)
	assert.Same(t, all[0], fastestFirst(all)[0])
	s.ratio("race", endless, all[0])
	assert.True(t, s.Figures[0].Bound)
}

func TestClimbingFindsTheBestDeltaOnEitherSide(t *testing.T) {
	for _, want := range []int{1, 4, 64, 4096} {
		_, best, err := climb(64, 1, 1<<20, func(delta int) (time.Duration, error) {
			return time.Duration(10 + max(delta/want, want/delta)), nil
		})
		require.NoError(t, err)
		assert.Equal(t, want, best)
	}
	_, _, err := climb(1, 1, 8, func(int) (time.Duration, error) { return 0, errors.ErrUnsupported })
	assert.ErrorIs(t, err, errors.ErrUnsupported)
}
