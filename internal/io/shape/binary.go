package shape

import (
	"encoding/binary"
	"math"
)

// A WKB geometry starts with its byte order and a 32-bit type. ISO adds 1000, 2000
// or 3000 to the type for a height, a measure or both. PostGIS sets flags instead.
const (
	littleEndian = 1

	wkbPoint      = 1
	wkbLine       = 2
	wkbMultiPoint = 4
	wkbMultiLine  = 5
	wkbLastType   = 17

	hasHeight  = 1 << 31
	hasMeasure = 1 << 30
	hasSRID    = 1 << 29
)

// wkbReader takes values off the front of data. Once one is missing, cut is set.
type wkbReader struct {
	data       []byte
	order      binary.ByteOrder
	dimensions int
	cut        bool
}

func (r *wkbReader) take(size int) []byte {
	if len(r.data) < size {
		r.cut = true
		return make([]byte, size)
	}
	taken := r.data[:size]
	r.data = r.data[size:]
	return taken
}

func (r *wkbReader) uint32() uint32 { return r.order.Uint32(r.take(4)) }

// start reads the head of a geometry, and returns its plain type.
func (r *wkbReader) start(s *Shape) uint32 {
	r.order = byteOrder(r.take(1)[0])
	code := r.uint32()
	if code&hasSRID != 0 {
		s.SRID = int(r.uint32())
	}
	plain := code &^ (hasHeight | hasMeasure | hasSRID)
	r.dimensions = 2
	if code&hasHeight != 0 || plain/1000&1 != 0 {
		r.dimensions++
	}
	if code&hasMeasure != 0 || plain/1000&2 != 0 {
		r.dimensions++
	}
	if plain >= 4000 {
		return 0
	}
	return plain % 1000
}

func byteOrder(flag byte) binary.ByteOrder {
	if flag&littleEndian != 0 {
		return binary.LittleEndian
	}
	return binary.BigEndian
}

// part reads what follows the head of one point or one line.
func (r *wkbReader) part(s *Shape) {
	count := uint32(1)
	if s.Kind == Line {
		count = r.uint32()
	}
	for ; count > 0 && !r.cut; count-- {
		point := r.take(8 * r.dimensions)
		x := math.Float64frombits(r.order.Uint64(point))
		y := math.Float64frombits(r.order.Uint64(point[8:]))
		if s.Kind == Line || !math.IsNaN(x) { // An empty point is written as NaN.
			s.XY = append(s.XY, x, y)
		}
	}
	s.endPart()
}

func (s *Shape) readWKB(data []byte) error {
	r := wkbReader{data: data}
	code := r.start(s)
	member := uint32(wkbPoint)
	switch {
	case code == wkbPoint || code == wkbMultiPoint:
		s.Kind = Point
	case code == wkbLine || code == wkbMultiLine:
		s.Kind, member = Line, wkbLine
	case code == 0 || code > wkbLastType:
		return errMalformed
	default:
		s.Kind = Other
		return nil
	}
	if code == member {
		r.part(s)
	} else {
		for count := r.uint32(); count > 0 && !r.cut; count-- {
			if r.start(s) != member {
				return errMalformed
			}
			r.part(s)
		}
	}
	if r.cut {
		return errMalformed
	}
	return nil
}

// geoPackageMagic is followed by flags, the SRID, an envelope and then WKB.
const geoPackageMagic = "GP\x00"

// envelopeSizes goes by the three bits of the flags that tell of the envelope.
var envelopeSizes = [8]int{0, 32, 48, 48, 64}

func (s *Shape) readGeoPackage(blob []byte) error {
	r := wkbReader{data: blob[len(geoPackageMagic):]}
	flags := r.take(1)[0]
	r.order = byteOrder(flags)
	s.SRID = int(int32(r.uint32()))
	r.take(envelopeSizes[flags>>1&7])
	if r.cut {
		return errMalformed
	}
	return s.readWKB(r.data)
}
