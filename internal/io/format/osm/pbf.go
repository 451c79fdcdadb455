package osm

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"runtime"
	"sync"

	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/sync/errgroup"

	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// Numbers of fields, from the format's fileformat.proto and osmformat.proto.
const (
	blobHeaderType = 1
	blobHeaderSize = 3

	blobRaw     = 1
	blobRawSize = 2
	blobZlib    = 3
	blobZstd    = 7 // the last kind of compression

	headerRequiredFeature = 4
)

// The format's own limits.
const (
	maxBlobHeader = 64 << 10
	maxBlob       = 32 << 20
)

func sniffPBF(in *format.Input) bool {
	head := in.Head
	return len(head) > 4 && head[0] == 0 && head[1] == 0 && bytes.Contains(head[4:min(len(head), 64)], []byte("\n\tOSMHeader"))
}

// decodePBF decodes blocks in parallel, and keeps the ways in the file's order.
func decodePBF(in *format.Input, e *extract) error {
	workers, running := errgroup.WithContext(in.Context)
	workers.SetLimit(runtime.GOMAXPROCS(0) + 1)
	var parts []*extract
	unknown, err := eachBlob(running, in.Content, func(number int, blob []byte) {
		part := &extract{profile: e.profile, budget: e.budget}
		parts = append(parts, part)
		workers.Go(func() error { return inBlock(number, unpack(blob, part.addBlock)) })
	})
	if failed := cmp.Or(workers.Wait(), err); failed != nil {
		return failed
	}
	if unknown != "" {
		in.Warn("blocks of the unknown type %s are left out; if the file is damaged, roads are missing", text.Quote(unknown))
	}
	e.join(parts)
	return nil
}

func inBlock(number int, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("block %d: %w", number, err)
}

// eachBlob checks the header blocks, and hands over each data block. It skips
// other blocks, as the format asks, and returns the type of the first.
func eachBlob(ctx context.Context, r io.Reader, data func(number int, blob []byte)) (unknown string, err error) {
	for number := 1; ctx.Err() == nil; number++ {
		kind, blob, err := readBlob(r)
		switch {
		case errors.Is(err, io.EOF) && number > 1:
			return unknown, nil
		case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
			err = fmt.Errorf("the file is cut off: %w", io.ErrUnexpectedEOF)
		case err != nil:
		case kind == "OSMHeader":
			err = unpack(blob, checkFeatures)
		case number == 1:
			err = errors.New("the file does not start with an OSMHeader block")
		case kind == "OSMData":
			data(number, blob)
		default:
			unknown = cmp.Or(unknown, kind)
		}
		if err != nil {
			return "", inBlock(number, err)
		}
	}
	return "", ctx.Err()
}

// readBlob returns io.EOF only between blobs.
func readBlob(r io.Reader) (kind string, blob []byte, err error) {
	var prefix [4]byte
	if _, err := io.ReadFull(r, prefix[:]); err != nil {
		return "", nil, err
	}
	header, err := readSized(r, uint64(binary.BigEndian.Uint32(prefix[:])), maxBlobHeader)
	if err != nil {
		return "", nil, err
	}
	var size uint64
	m := message{rest: header}
	for m.next() {
		switch m.field {
		case blobHeaderType:
			kind = string(m.bytes)
		case blobHeaderSize:
			size = m.number
		}
	}
	if m.err != nil || kind == "" {
		return "", nil, errMalformed
	}
	blob, err = readSized(r, size, maxBlob)
	return kind, blob, err
}

// readSized grows its buffer as the bytes arrive, not by their claimed size.
func readSized(r io.Reader, size, limit uint64) ([]byte, error) {
	if size > limit {
		return nil, fmt.Errorf("a size of %d bytes is over the format's limit of %d", size, limit)
	}
	data, err := io.ReadAll(io.LimitReader(r, int64(size)))
	if err == nil && uint64(len(data)) < size {
		err = io.ErrUnexpectedEOF
	}
	return data, err
}

// unpack passes the content of a Blob message to use, which must not keep it.
func unpack(blob []byte, use func([]byte) error) error {
	var size uint64
	var content message
	m := message{rest: blob}
	for m.next() {
		if m.field == blobRawSize {
			size = m.number
		} else if m.field <= blobZstd {
			content = m
		}
	}
	var r io.ReadCloser
	var err error
	switch {
	case m.err != nil || content.field == 0:
		return errMalformed
	case content.field == blobRaw:
		return use(content.bytes)
	case content.field == blobZlib:
		r, err = zlib.NewReader(bytes.NewReader(content.bytes))
	case content.field == blobZstd:
		var expander *zstd.Decoder
		expander, err = zstd.NewReader(bytes.NewReader(content.bytes), zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(2*maxBlob))
		r = expander.IOReadCloser()
	default:
		return errors.New("only zlib and zstd compression are supported; rewrite the file with osmium cat")
	}
	if err != nil {
		return err
	}
	data := buffers.Get().(*bytes.Buffer)
	defer buffers.Put(data)
	data.Reset()
	_, err = data.ReadFrom(io.LimitReader(r, maxBlob+1))
	if err := errors.Join(err, r.Close()); err != nil {
		return fmt.Errorf("its compressed data is damaged: %w", err)
	}
	if data.Len() > maxBlob || size != 0 && size != uint64(data.Len()) {
		return errors.New("it does not expand to its stated size")
	}
	return use(data.Bytes())
}

// buffers holds room for expanded blocks, which come to several times the file's size.
var buffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

func checkFeatures(header []byte) error {
	m := message{rest: header}
	for m.next() {
		if m.field != headerRequiredFeature {
			continue
		}
		switch feature := string(m.bytes); feature {
		case "OsmSchema-V0.6", "DenseNodes", "LocationsOnWays":
		case "HistoricalInformation":
			return errHistory
		default:
			return fmt.Errorf("the file needs the feature %.40q, which is not supported", feature)
		}
	}
	return m.err
}
