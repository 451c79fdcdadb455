package cluster

import (
	"bytes"
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestFramesFitTheLimitAndJoinInAnyOrder(t *testing.T) {
	const limit, room = 40, 40 - frameExtra
	r, l := rand.New(rand.NewPCG(1, 2)), header{kindBatch, 3, 1 << 60, 7}
	for _, size := range []int{0, 1, room - 1, room, room + 1, 10 * room, 1000} {
		body := make([]byte, size)
		for i := range body {
			body[i] = byte(r.Uint32())
		}
		frames := split(l, body, limit)
		r.Shuffle(len(frames), func(i, j int) { frames[i], frames[j] = frames[j], frames[i] })
		frames = slices.Concat(frames[1:], frames[1:], frames[:1]) // All but one come twice.
		pieces := assembler{}
		for i, data := range frames {
			assert.LessOrEqual(t, len(data), limit)
			f, err := parseFrame(data)
			require.NoError(t, err)
			assert.Equal(t, l, f.header)
			got, complete := pieces.add(f)
			require.Equal(t, i == len(frames)-1, complete)
			assert.True(t, !complete || bytes.Equal(body, got))
		}
		assert.Empty(t, pieces)
	}
}

func TestADamagedFrameIsRefused(t *testing.T) {
	whole := split(header{kindReply, 1, 2, 3}, []byte("a body"), maxFrame)[0]
	for i := range whole {
		_, err := parseFrame(whole[:i])
		assert.Error(t, err, "cut at %d", i)
		damaged := slices.Clone(whole)
		damaged[i] ^= 1
		_, err = parseFrame(damaged)
		assert.Error(t, err, "byte %d", i)
	}
}

func FuzzAFrameHoldsNoMoreThanItsBytes(f *testing.F) {
	whole := split(header{kindReply, 1, 2, 3}, []byte("a body"), maxFrame)[0]
	f.Add(whole[:len(whole)-crc32.Size])
	f.Fuzz(func(t *testing.T, data []byte) {
		parsed, err := parseFrame(byteOrder.AppendUint32(slices.Clone(data), crc32.Checksum(data, castagnoli)))
		if err != nil {
			return
		}
		body, complete := assembler{}.add(parsed)
		assert.Equal(t, parsed.count == 1, complete)
		assert.True(t, !complete || bytes.Equal(data[headerSize:], body))
	})
}

func FuzzATicketsSubjectReadsBack(f *testing.F) {
	f.Add("ppsp.work.graph.job.plan.17")
	f.Fuzz(func(t *testing.T, subject string) {
		plan, item, ok := parseTicketSubject(subject)
		if !ok {
			return
		}
		samePlan, sameItem, ok := parseTicketSubject(store{graphKey: "graph"}.ticketSubject(plan, strconv.Itoa(int(item))))
		require.True(t, ok)
		assert.Equal(t, plan, samePlan)
		assert.Equal(t, item, sameItem)
	})
}
