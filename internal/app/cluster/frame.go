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
	// maxFrame is small enough to cross a slow link well within the timeout. A
	// larger one would gain little on a fast link.
	maxFrame = 32 << 10
	// headerRoom is left for the headers that JetStream adds to a stored frame.
	headerRoom = 512
)

type kind uint8

const (
	kindRequest kind = iota // client to worker: a wire.RoundRequest
	kindBatch               // worker to worker: a wire.Batch
	kindReply               // worker to client: a wire.RoundReply
	kindRefusal             // worker to client: text
	kindEnd                 // client to worker: no body
	kindItem                // client to store: a wire.Item, or the wire.Ends that items share
	kindResult              // worker to store: a wire.Result
)

// header tells a message from every other. For a result, round is the item's
// number and task tells one attempt from another.
type header struct {
	kind  kind
	from  uint16 // the sender's shard
	task  uint64
	round uint32
}

type frame struct {
	header
	index, count uint32
	piece        []byte
}

var (
	byteOrder  = binary.LittleEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

// split cuts a message into frames of at most size bytes.
func split(h header, body []byte, size int) [][]byte {
	room := max(size-frameExtra, 1)
	frames := make([][]byte, max((len(body)+room-1)/room, 1))
	for i := range frames {
		piece := body[i*room : min((i+1)*room, len(body))]
		f := make([]byte, 0, frameExtra+len(piece))
		f = append(f, wire.Version, byte(h.kind))
		f = byteOrder.AppendUint16(f, h.from)
		f = byteOrder.AppendUint64(f, h.task)
		f = byteOrder.AppendUint32(f, h.round)
		f = byteOrder.AppendUint32(f, uint32(i))
		f = byteOrder.AppendUint32(f, uint32(len(frames)))
		f = append(f, piece...)
		frames[i] = byteOrder.AppendUint32(f, crc32.Checksum(f, castagnoli))
	}
	return frames
}

func parseFrame(data []byte) (frame, error) {
	end := len(data) - crc32.Size
	if end < headerSize || crc32.Checksum(data[:end], castagnoli) != byteOrder.Uint32(data[end:]) {
		return frame{}, wire.ErrMalformed
	}
	if data[0] != wire.Version {
		return frame{}, fmt.Errorf("a message has wire version %d, and this program has version %d", data[0], wire.Version)
	}
	f := frame{
		header: header{kind: kind(data[1]), from: byteOrder.Uint16(data[2:]), task: byteOrder.Uint64(data[4:]), round: byteOrder.Uint32(data[12:])},
		index:  byteOrder.Uint32(data[16:]),
		count:  byteOrder.Uint32(data[20:]),
		piece:  data[headerSize:end],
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
	header
	count uint32
}

// add returns the body of f's message if f completes it.
func (a assembler) add(f frame) (body []byte, complete bool) {
	if f.count == 1 {
		return f.piece, true
	}
	key := unfinished{f.header, f.count}
	if a[key] == nil {
		a[key] = map[uint32][]byte{}
	}
	a[key][f.index] = f.piece
	if len(a[key]) < int(f.count) {
		return nil, false
	}
	pieces := make([][]byte, f.count)
	for i, piece := range a[key] {
		pieces[i] = piece
	}
	delete(a, key)
	return bytes.Join(pieces, nil), true
}

func (e *endpoint) frames(h header, body []byte) [][]byte {
	return split(h, body, int(min(e.conn.MaxPayload(), maxFrame))-headerRoom)
}

// send publishes a message of the rounds. Delivery is at most once.
func (e *endpoint) send(subject, reply string, h header, body []byte) error {
	for _, data := range e.frames(h, body) {
		if err := e.conn.PublishMsg(&nats.Msg{Subject: subject, Reply: reply, Data: data}); err != nil {
			return err
		}
	}
	return nil
}
