package parquet

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"sync"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"

	"github.com/ppsp-pipe/ppsp/internal/io/budget"
)

// The library allocates whatever a footer, a compressed page or a run of values
// claims, so one wrong byte could exhaust the memory. These checks come first.

// footerGrowth is how many times its size a footer may take once it is decoded.
const footerGrowth = 16

func checkFooter(data io.ReaderAt, size int64, room *budget.Budget) error {
	var tail [8]byte // the footer's size, and the magic
	if _, err := data.ReadAt(tail[:], size-int64(len(tail))); err != nil || string(tail[4:]) != "PAR1" {
		return errors.New("the Parquet file is cut off, or is not one: it lacks its footer")
	}
	length := int64(binary.LittleEndian.Uint32(tail[:]))
	start := size - int64(len(tail)) - length
	if start < 0 {
		return damaged(errors.New("its footer is larger than the file"))
	}
	if err := room.Draw(footerGrowth * length); err != nil {
		return err
	}
	footer := make([]byte, length)
	if _, err := data.ReadAt(footer, start); err != nil {
		return err
	}
	// Skipping every field shows that each list is as long as it claims.
	if err := thrift.NewDecoder(new(thrift.CompactProtocol).NewReaderFromBytes(footer)).Decode(new(struct{})); err != nil {
		return damaged(err)
	}
	return nil
}

// pageChecker checks the pages of one row group.
type pageChecker struct {
	data   io.ReaderAt
	budget *budget.Budget
	rows   int64
	// held is what the columns so far will hold at once: the largest page of each,
	// and its dictionary.
	held             int64
	packed, unpacked []byte // scratch
}

func (c *pageChecker) chunk(meta *format.ColumnMetaData, optional bool) error {
	if c.rows == 0 {
		return nil
	}
	if meta.TotalCompressedSize < 0 {
		return damaged(errors.New("a column has a negative size"))
	}
	if err := c.budget.Check(c.held + meta.TotalCompressedSize); err != nil {
		return err
	}
	start := cmp.Or(meta.DictionaryPageOffset, meta.DataPageOffset)
	const longestHeader = 64 << 10 // It may hold the least and the greatest value.
	chunk := bufio.NewReaderSize(io.NewSectionReader(c.data, start, meta.TotalCompressedSize), int(min(meta.TotalCompressedSize, longestHeader)))
	var values, largest int64
	for values < c.rows {
		header, err := readPageHeader(chunk)
		if err != nil {
			return damaged(err)
		}
		count := int64(header.DataPageHeader.V.NumValues) + int64(header.DataPageHeaderV2.V.NumValues)
		entries := int64(header.DictionaryPageHeader.V.NumValues)
		packed, unpacked := int64(header.CompressedPageSize), int64(header.UncompressedPageSize)
		if min(count, entries, packed, unpacked) < 0 || packed > meta.TotalCompressedSize {
			return damaged(errors.New("a page's size is out of range"))
		}
		const bytesPerValue = 16
		size := 2*unpacked + bytesPerValue*(count+entries) // It is unpacked here too.
		if header.Type == format.DictionaryPage {
			c.held += size
		} else {
			largest = max(largest, size)
		}
		if err := c.budget.Check(c.held + largest); err != nil {
			return err
		}
		if err := c.page(chunk, header, meta.Codec, optional); err != nil {
			return damaged(err)
		}
		values += count
	}
	if values != c.rows {
		return damaged(errors.New("a column has more values than there are rows"))
	}
	c.held += largest
	return nil
}

// readPageHeader decodes from the reader's buffer, which bounds what it can claim.
func readPageHeader(chunk *bufio.Reader) (*format.PageHeader, error) {
	head, _ := chunk.Peek(chunk.Size()) // A header that is cut off fails below.
	reader := new(thrift.CompactProtocol).NewReaderFromBytes(head)
	header := new(format.PageHeader)
	if err := thrift.NewDecoder(reader).Decode(header); err != nil {
		return nil, err
	}
	_, err := chunk.Discard(reader.BytesRead())
	return header, err
}

// page unpacks a page, and checks its runs of levels and of values.
func (c *pageChecker) page(chunk io.Reader, header *format.PageHeader, codec format.CompressionCodec, optional bool) error {
	c.packed = slices.Grow(c.packed[:0], int(header.CompressedPageSize))[:header.CompressedPageSize]
	if _, err := io.ReadFull(chunk, c.packed); err != nil {
		return err
	}
	var levels []byte
	packed := c.packed
	count, encoding := header.DataPageHeader.V.NumValues, header.DataPageHeader.V.Encoding
	if v2 := header.DataPageHeaderV2.V; header.Type == format.DataPageV2 {
		count, encoding = v2.NumValues, v2.Encoding
		levels, packed = packed[:v2.DefinitionLevelsByteLength], packed[v2.DefinitionLevelsByteLength:]
		if v2.IsCompressed.Valid && !v2.IsCompressed.V {
			codec = format.Uncompressed
		}
	}
	data, err := c.unpack(codec, packed, int(header.UncompressedPageSize)-len(levels))
	if err != nil || header.Type == format.DictionaryPage {
		return err
	}
	if header.Type == format.DataPage && optional {
		end := 4 + int(binary.LittleEndian.Uint32(data))
		levels, data = data[4:end], data[end:]
	}
	limit := uint64(count) + padding
	isIndexed := encoding == format.RLEDictionary || encoding == format.PlainDictionary //nolint:staticcheck // Older writers use it.
	switch {
	case countRuns(levels, 1) > limit:
	case len(data) == 0:
		return nil
	case isIndexed && countRuns(data[1:], int(data[0])) > limit:
	case encoding == format.RLE && countRuns(data[4:], 1) > limit:
	case encoding >= format.DeltaBinaryPacked && encoding <= format.DeltaByteArray && countDeltas(data) > limit:
	default:
		return nil
	}
	return errors.New("a page has more values than its header says")
}

// padding is more than any writer adds to the last run of a page.
const padding = 1 << 12

var zstdDecoder = sync.OnceValues(func() (*zstd.Decoder, error) { return zstd.NewReader(nil, zstd.WithDecodeAllCapLimit(true)) })

// unpack fails unless the data has the given size, and allocates no more than that.
func (c *pageChecker) unpack(codec format.CompressionCodec, packed []byte, size int) (data []byte, err error) {
	if codec == format.Uncompressed || len(packed) == 0 {
		return packed, nil
	}
	c.unpacked = slices.Grow(c.unpacked[:0], size+1)
	data = c.unpacked[:size+1] // The byte to spare shows a page that is too long.
	var n int
	switch codec {
	case format.Snappy:
		n, err = snappy.DecodedLen(packed)
		if n == size {
			_, err = snappy.Decode(data, packed)
		}
	case format.Zstd:
		decoder, failed := zstdDecoder()
		if failed != nil {
			return nil, failed
		}
		data, err = decoder.DecodeAll(packed, data[:0])
		n = len(data)
	case format.Lz4Raw:
		n, err = lz4.UncompressBlock(packed, data)
	case format.Brotli:
		n, _ = io.ReadFull(brotli.NewReader(bytes.NewReader(packed)), data) // A failure shows in n.
	case format.Gzip:
		stream, failed := gzip.NewReader(bytes.NewReader(packed))
		if failed != nil {
			return nil, failed
		}
		n, _ = io.ReadFull(stream, data) // A failure shows in n.
	default:
		return nil, fmt.Errorf("its compression, %v, is not read; save it with snappy or zstd", codec)
	}
	if err != nil || n != size {
		return nil, cmp.Or(err, errors.New("a page does not unpack to the size that its header says"))
	}
	return data[:size], nil
}

// countRuns returns how many values of so many bits are in run-length encoded data.
func countRuns(data []byte, bits int) (count uint64) {
	for len(data) > 0 {
		head, size := binary.Uvarint(data)
		if size <= 0 || head > math.MaxUint32 {
			return math.MaxUint64
		}
		if groups := head >> 1; head&1 != 0 { // groups of 8 packed values
			count += 8 * groups
			size += int(groups) * bits
		} else if groups > 0 { // one value, repeated
			count += groups
			size += (bits + 7) / 8
		}
		data = data[min(size, len(data)):]
	}
	return count
}

// countDeltas returns the third number of delta-encoded data, which counts its values.
func countDeltas(data []byte) (count uint64) {
	reader := bytes.NewReader(data)
	for range 3 {
		count, _ = binary.ReadUvarint(reader) // The library reports a cut.
	}
	return count
}
