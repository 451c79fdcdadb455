package pool

import (
	"context"
	"errors"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func newTeam(t *testing.T, size int) Team {
	p, err := New(size)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, p.Close()) })
	return p.Team(size)
}

func TestEveryItemIsDoneOnceAndNoMemberTwiceAtOnce(t *testing.T) {
	for _, team := range []Team{{}, newTeam(t, 1), newTeam(t, 4)} {
		for _, each := range []func(context.Context, int, func(int, int) error) error{team.Each, team.EachAlike} {
			done := make([]int, 5000)
			inUse := make([]atomic.Bool, team.Size())
			require.NoError(t, each(t.Context(), len(done), func(member, item int) error {
				assert.False(t, inUse[member].Swap(true))
				done[item]++
				inUse[member].Store(false)
				return nil
			}))
			for item, count := range done {
				require.Equal(t, 1, count, item)
			}
		}
	}
}

func TestAWorkerThatFailsInAnyWayFailsTheWhole(t *testing.T) {
	broken := errors.New("broken")
	for _, c := range []struct {
		fail func() error
		want error
	}{
		{func() error { return broken }, broken},
		{func() error { panic("boom") }, ErrPanic},
		{func() error { runtime.Goexit(); return nil }, ErrPanic},
	} {
		reached := make(chan struct{})
		err := newTeam(t, 2).Each(t.Context(), 2, func(member, _ int) error {
			if member == 0 {
				<-reached // This leaves the other item to the worker.
				return nil
			}
			close(reached)
			return c.fail()
		})
		require.ErrorIs(t, err, c.want)
	}
}

func TestATeamStopsWhenItsContextEnds(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	items := 0
	err := Team{}.Each(ctx, 10, func(int, int) error {
		items++
		cancel()
		return nil
	})
	require.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, 1, items)
}
