package cluster

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"

	"github.com/nats-io/nats.go"

	"github.com/ppsp-pipe/ppsp/internal/app/cluster/wire"
)

// A message travels as one or more frames, each of which fits the server's
// payload limit. In little-endian order, a frame is
//
//	version u8, kind u8, from u16, task u64, round u32, index u32, count u32,
//	a piece of the body, and the CRC-32C of all that.
const (
	headerSize = 24
	frameExtra = headerSize + crc32.Size
	// maxFrame is the usual payload limit. A larger one would gain nothing.
	maxFrame = 1 << 20
	// headerRoom is left for the headers that JetStream adds to a stored frame.
	headerRoom = 512
)

type kind uint8

const (
	kindOrder   kind = iota // client to worker
	kindBatch               // worker to worker
	kindReport              // worker to client
	kindRefusal             // worker to client: text
	kindEnd                 // client to worker: no body
	kindItem                // client to queue
	kindResult              // worker to queue
)

// label tells a message from every other. For an item or a result, round is the
// item's number and task tells one attempt from another.
type label struct {
	kind  kind
	from  uint16 // the sender's shard
	task  uint64
	round uint32
}

type frame struct {
	label
	index, count uint32
	piece        []byte
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// split cuts a message into frames of at most size bytes.
func split(l label, body []byte, size int) [][]byte {
	room, le := max(size-frameExtra, 1), binary.LittleEndian
	frames := make([][]byte, max((len(body)+room-1)/room, 1))
	for i := range frames {
		piece := body[i*room : min((i+1)*room, len(body))]
		f := append(make([]byte, 0, frameExtra+len(piece)), wire.Version, byte(l.kind))
		f = le.AppendUint32(le.AppendUint64(le.AppendUint16(f, l.from), l.task), l.round)
		f = append(le.AppendUint32(le.AppendUint32(f, uint32(i)), uint32(len(frames))), piece...)
		frames[i] = le.AppendUint32(f, crc32.Checksum(f, castagnoli))
	}
	return frames
}

func parseFrame(data []byte) (frame, error) {
	end, le := len(data)-crc32.Size, binary.LittleEndian
	if end < headerSize || crc32.Checksum(data[:end], castagnoli) != le.Uint32(data[end:]) {
		return frame{}, wire.ErrMalformed
	}
	if data[0] != wire.Version {
		return frame{}, fmt.Errorf("a message has wire version %d, and this program has version %d", data[0], wire.Version)
	}
	f := frame{
		label{kind(data[1]), le.Uint16(data[2:]), le.Uint64(data[4:]), le.Uint32(data[12:])},
		le.Uint32(data[16:]), le.Uint32(data[20:]), data[headerSize:end],
	}
	if f.index >= f.count {
		return frame{}, wire.ErrMalformed
	}
	return f, nil
}

// assembler joins frames, which may come in any order and more than once. It
// holds only what has come, whatever the counts claim.
type assembler map[unfinished]map[uint32][]byte

type unfinished struct {
	label
	count uint32
}

// add returns the body of f's message if f completes it.
func (a assembler) add(f frame) (body []byte, complete bool) {
	if f.count == 1 {
		return f.piece, true
	}
	key := unfinished{f.label, f.count}
	if a[key] == nil {
		a[key] = map[uint32][]byte{}
	}
	if a[key][f.index] = f.piece; len(a[key]) < int(f.count) {
		return nil, false
	}
	pieces := make([][]byte, f.count)
	for i, piece := range a[key] {
		pieces[i] = piece
	}
	delete(a, key)
	return bytes.Join(pieces, nil), true
}

func (e *endpoint) frames(l label, body []byte) [][]byte {
	return split(l, body, int(min(e.conn.MaxPayload(), maxFrame))-headerRoom)
}

// send publishes a message of the rounds. Delivery is at most once.
func (e *endpoint) send(subject, reply string, l label, body []byte) error {
	for _, data := range e.frames(l, body) {
		if err := e.conn.PublishMsg(&nats.Msg{Subject: subject, Reply: reply, Data: data}); err != nil {
			return err
		}
	}
	return nil
}
