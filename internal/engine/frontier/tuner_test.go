package frontier

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTheWidthFollowsTheRescans(t *testing.T) {
	for name, c := range map[string]struct {
		scans, rescans int // in each chunk
		maxWidth, want float64
	}{
		"mostly rescans":           {32, 20, MaxWidth, 1.0 / 16},
		"some rescans":             {32, 4, MaxWidth, 0.5},
		"few rescans":              {32, 1, MaxWidth, 1},
		"none, in thin chunks":     {32, 0, MaxWidth, 2},
		"none, in full chunks":     {ChunkSize, 0, MaxWidth, 1},
		"none, at the width's cap": {32, 0, 1, 1},
	} {
		q := newQueue(1)
		var tuner Tuner
		tuner.Start(c.maxWidth)
		top := 0.0
		sample := func(scans, rescans int) {
			for range minSample / scans {
				top += 100
				tuner.Record(top, scans, rescans)
				tuner.Tune(q)
			}
		}
		assert.False(t, tuner.Warm())
		sample(32, 0)
		assert.True(t, tuner.Warm())
		assert.Equal(t, 1.0, q.width, "nothing is known yet of the range of the keys")
		sample(c.scans, c.rescans)
		assert.Equal(t, c.want, q.width, name)
	}
}

func TestTheWidthIsNotBlamedForLateMessages(t *testing.T) {
	q := newQueue(1)
	var tuner Tuner
	tuner.Start(MaxWidth)
	assert.False(t, tuner.Record(100, 1, 0))
	assert.True(t, tuner.Record(50, minSample, minSample))
	tuner.Tune(q)
	assert.Equal(t, 1.0, q.width)
	assert.False(t, tuner.Record(51, minSample, 0), "the frontier has stayed behind")
}

func TestRewindingSortsKeysBehindTheWindow(t *testing.T) {
	q := newQueue(1)
	var tuner Tuner
	tuner.Start(MaxWidth)
	q.Push(Entry{Key: 1000})
	tuner.Record(1001, len(q.Next(inf)), 0)
	q.Push(Entry{Key: 20})
	q.Push(Entry{Key: 10})
	tuner.Rewind(q, q.Least())
	assert.Equal(t, []Entry{{Key: 10}}, q.Next(inf))
}
