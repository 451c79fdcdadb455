package cluster

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Where a frame has its task and its body.
const taskAt, bodyAt = 4, 24

// edited returns a changed copy of a frame, with a checksum that fits.
func edited(frame []byte, edit func(frame []byte)) []byte {
	frame = slices.Clone(frame[:len(frame)-crc32.Size])
	edit(frame)
	return binary.LittleEndian.AppendUint32(frame, crc32.Checksum(frame, crc32.MakeTable(crc32.Castagnoli)))
}

func damage(r *rand.Rand, frame []byte) {
	if len(frame) > bodyAt {
		frame[bodyAt+r.IntN(len(frame)-bodyAt)] ^= 1 << r.IntN(8)
	}
}

// One task's frames are played again and again, each time with some bits flipped.
func TestMalformedRoundsDoNotStopAWorker(t *testing.T) {
	t.Parallel()
	f, url := town(t), natsServer(t, server.Options{})
	tapped, frames := tap(t, url, (*delivery).isForWorker)
	victim := worker(t, f.parts[0], "--nats", tapped)
	worker(t, f.parts[1], "--nats", url)
	worker(t, f.parts[2], "--nats", url)
	want := output(t, "route", f.whole, "45", "1500", "--paths")
	require.Equal(t, want, output(t, "route", f.index, "45", "1500", "--paths", "--nats", url))

	conn, _ := connect(t, url)
	recorded, r := frames(), rand.New(rand.NewPCG(5, 6))
	subject, first := recorded[0].subject, recorded[0].payload
	for _, junk := range [][]byte{nil, []byte("hello"), first[:len(first)-1], edited(first, func(frame []byte) { frame[0]++ })} {
		require.NoError(t, conn.Publish(subject, junk))
	}
	for task := range uint64(500) {
		for _, d := range recorded {
			require.NoError(t, conn.PublishRequest(subject, "nobody", edited(d.payload, func(frame []byte) {
				binary.LittleEndian.PutUint64(frame[taskAt:], task)
				if r.IntN(len(recorded)) < 2 {
					damage(r, frame)
				}
			})))
		}
	}
	require.NoError(t, conn.FlushTimeout(patience))
	victim.says("ignored: malformed message")
	victim.says("ignored: a message has wire version")
	victim.says("refused a task: malformed message")
	assert.Equal(t, want, output(t, "route", f.index, "45", "1500", "--paths", "--nats", url))
	victim.interrupt()
	victim.exits(0) // So no task has it in an endless loop.
}

func TestMalformedItemsDoNotStopAWorker(t *testing.T) {
	t.Parallel()
	f, url := town(t), jetStreamServer(t)
	victim := worker(t, f.whole, "--nats", url)
	conn, js := connect(t, url)
	items, err := conn.SubscribeSync("ppsp.job.*.*.item.>")
	require.NoError(t, err)
	require.NoError(t, conn.FlushTimeout(patience))
	pairs, want := f.list(5)
	require.Equal(t, want, output(t, "batch", f.whole, pairs, "--nats", url))
	item, err := items.NextMsg(patience)
	require.NoError(t, err)

	ctx := t.Context()
	queue, err := js.StreamNameBySubject(ctx, "ppsp.work.>")
	require.NoError(t, err)
	_, err = js.CreateStream(ctx, jetstream.StreamConfig{Name: "PPSP_JOB_bad", Subjects: []string{"ppsp.job.bad.>"}})
	require.NoError(t, err)
	publish := func(subject string, data []byte) {
		_, err := js.Publish(ctx, subject, data)
		require.NoError(t, err)
	}
	tickets, r := "ppsp.work."+strings.TrimPrefix(queue, "PPSP_WORK_"), rand.New(rand.NewPCG(7, 8))
	for _, junk := range []string{".junk", ".bad.window.x", ".bad.window.9999", ".absent.window.0"} {
		publish(tickets+junk, []byte("hello"))
	}
	for i := range 150 {
		publish(fmt.Sprintf("ppsp.job.bad.window.item.%d.0", i), edited(item.Data, func(frame []byte) { damage(r, frame) }))
		publish(fmt.Sprint(tickets, ".bad.window.", i), nil)
	}
	require.Eventually(t, func() bool {
		stream, err := js.Stream(ctx, queue)
		return err == nil && stream.CachedInfo().State.Msgs == 0
	}, patience, 10*time.Millisecond, "each leaves the queue")
	victim.says("could not answer an item: malformed message")
	assert.Equal(t, want, output(t, "batch", f.whole, pairs, "--nats", url))
}
