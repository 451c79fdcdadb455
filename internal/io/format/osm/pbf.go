package osm

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"runtime"

	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/sync/errgroup"
)

// The format's own limits.
const (
	maxBlobHeader = 64 << 10
	maxBlob       = 32 << 20
)

// IsPBF reports whether a file that starts with head is in the PBF format.
func IsPBF(head []byte) bool {
	return len(head) > 4 && head[0] == 0 && head[1] == 0 && bytes.Contains(head[4:min(len(head), 64)], []byte("\n\tOSMHeader"))
}

// ReadPBF adds a PBF file to the extract. It decodes blocks in parallel, and
// keeps the ways in the file's order.
func (e *Extract) ReadPBF(ctx context.Context, r io.Reader) error {
	workers, running := errgroup.WithContext(ctx)
	workers.SetLimit(runtime.GOMAXPROCS(0) + 1)
	var parts []*Extract
	err := eachBlob(running, r, func(blob []byte, blame func(error) error) {
		part := &Extract{Profile: e.Profile}
		parts = append(parts, part)
		workers.Go(func() error { return blame(unpack(blob, part.addBlock)) })
	})
	if failed := workers.Wait(); failed != nil {
		return failed
	}
	for _, part := range parts {
		e.Ways, e.runs = append(e.Ways, part.Ways...), append(append(e.runs, part.runs...), part.added)
	}
	return err
}

// eachBlob checks the header blocks, and hands over each data block with a
// function that adds its place to an error.
func eachBlob(ctx context.Context, r io.Reader, data func(blob []byte, blame func(error) error)) error {
	for number := 1; ctx.Err() == nil; number++ {
		blame := func(err error) error {
			if err == nil {
				return nil
			}
			return fmt.Errorf("block %d: %w", number, err)
		}
		kind, blob, err := readBlob(r)
		switch {
		case errors.Is(err, io.EOF) && number > 1:
			return nil
		case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
			err = fmt.Errorf("the file is cut off: %w", io.ErrUnexpectedEOF)
		case err != nil:
		case kind == "OSMHeader":
			err = unpack(blob, checkFeatures)
		case number == 1:
			err = errors.New("the file does not start with an OSMHeader block")
		case kind == "OSMData":
			data(blob, blame)
		}
		if err != nil {
			return blame(err)
		}
	}
	return ctx.Err()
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
		case 1:
			kind = string(m.bytes)
		case 3:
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

// unpack passes the content of a Blob message to use.
func unpack(blob []byte, use func([]byte) error) error {
	var size uint64
	var content message
	m := message{rest: blob}
	for m.next() {
		if m.field == 2 {
			size = m.number
		} else if m.field <= 7 {
			content = m
		}
	}
	var r io.ReadCloser
	var err error
	switch {
	case m.err != nil || content.field == 0:
		return errMalformed
	case content.field == 1:
		return use(content.bytes)
	case content.field == 3:
		r, err = zlib.NewReader(bytes.NewReader(content.bytes))
	case content.field == 7:
		var decoder *zstd.Decoder
		decoder, err = zstd.NewReader(bytes.NewReader(content.bytes), zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(2*maxBlob))
		r = decoder.IOReadCloser()
	default:
		return errors.New("only zlib and zstd compression are supported; rewrite the file with osmium cat")
	}
	if err != nil {
		return err
	}
	data, err := io.ReadAll(io.LimitReader(r, maxBlob+1))
	if err := errors.Join(err, r.Close()); err != nil {
		return fmt.Errorf("its compressed data is damaged: %w", err)
	}
	if len(data) > maxBlob || size != 0 && size != uint64(len(data)) {
		return errors.New("it does not expand to its stated size")
	}
	return use(data)
}

func checkFeatures(header []byte) error {
	m := message{rest: header}
	for m.next() {
		if m.field != 4 {
			continue
		}
		switch feature := string(m.bytes); feature {
		case "OsmSchema-V0.6", "DenseNodes", "LocationsOnWays":
		case "HistoricalInformation":
			return errors.New("this is a history file; choose one moment with osmium time-filter")
		default:
			return fmt.Errorf("the file needs the feature %.40q, which is not supported", feature)
		}
	}
	return m.err
}
