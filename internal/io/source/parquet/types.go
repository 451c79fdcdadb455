package parquet

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/shape"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// A converter gives a value that is not null as text, as a number or as both. It
// may write the text in scratch.
type converter func(v *parquet.Value, scratch *[]byte) ([]byte, rows.Number)

func converterOf(t parquet.Type) converter {
	if logical := t.LogicalType(); logical != nil {
		switch kind := logical.Value.(type) {
		case *format.DecimalType:
			return asText(func(dst []byte, v *parquet.Value) []byte { return appendDecimal(dst, v, int(kind.Scale)) })
		case *format.DateType:
			return asTime(24*time.Hour, time.DateOnly)
		case *format.TimestampType:
			if kind.IsAdjustedToUTC {
				return asTime(kind.Unit.Value.Duration(), time.RFC3339Nano)
			}
			return asTime(kind.Unit.Value.Duration(), "2006-01-02 15:04:05.999999999")
		case *format.TimeType:
			return asTime(kind.Unit.Value.Duration(), "15:04:05.999999999")
		case *format.UUIDType:
			return asText(func(dst []byte, v *parquet.Value) []byte {
				id, _ := uuid.FromBytes(v.ByteArray()) // It is all zeros if the size is wrong.
				return append(dst, id.String()...)
			})
		case *format.IntType:
			if !kind.IsSigned {
				return unsigned
			}
		}
	}
	switch t.Kind() {
	case parquet.Boolean:
		return asText(func(dst []byte, v *parquet.Value) []byte { return strconv.AppendBool(dst, v.Boolean()) })
	case parquet.Int32, parquet.Int64:
		return func(v *parquet.Value, _ *[]byte) ([]byte, rows.Number) { return nil, rows.Whole(signed(v)) }
	case parquet.Float:
		return shortFloat
	case parquet.Double:
		return func(v *parquet.Value, _ *[]byte) ([]byte, rows.Number) { return nil, rows.Real(v.Double()) }
	}
	return func(v *parquet.Value, _ *[]byte) ([]byte, rows.Number) { return v.ByteArray(), rows.Number{} }
}

func asText(appendText func(dst []byte, v *parquet.Value) []byte) converter {
	return func(v *parquet.Value, scratch *[]byte) ([]byte, rows.Number) {
		*scratch = appendText((*scratch)[:0], v)
		return *scratch, rows.Number{}
	}
}

// asTime converts a count of units since 1970.
func asTime(unit time.Duration, layout string) converter {
	return asText(func(dst []byte, v *parquet.Value) []byte {
		return time.Unix(0, 0).UTC().Add(time.Duration(signed(v))*unit).AppendFormat(dst, layout)
	})
}

func signed(v *parquet.Value) int64 {
	if v.Kind() == parquet.Int32 {
		return int64(v.Int32())
	}
	return v.Int64()
}

func unsigned(v *parquet.Value, scratch *[]byte) ([]byte, rows.Number) {
	switch {
	case v.Kind() == parquet.Int32:
		return nil, rows.Whole(int64(v.Uint32()))
	case v.Int64() >= 0:
		return nil, rows.Whole(v.Int64())
	}
	*scratch = strconv.AppendUint((*scratch)[:0], v.Uint64(), 10)
	return *scratch, rows.Number{}
}

// shortFloat reads a 32-bit float as the number that it prints as, so that 0.1 is
// what it would be in CSV, and not 0.10000000149.
func shortFloat(v *parquet.Value, scratch *[]byte) ([]byte, rows.Number) {
	x := float64(v.Float())
	if x != math.Trunc(x) {
		*scratch = strconv.AppendFloat((*scratch)[:0], x, 'f', -1, 32)
		x, _ = text.ParseFloat(*scratch)
	}
	return nil, rows.Real(x)
}

// appendDecimal appends an integer with a point before its last scale digits.
func appendDecimal(dst []byte, v *parquet.Value, scale int) []byte {
	const mostDigits, mostBytes = 76, 32 // of the widest decimal in use
	switch {
	case v.Kind() == parquet.Int32 || v.Kind() == parquet.Int64:
		dst = strconv.AppendInt(dst, signed(v), 10)
	case len(v.ByteArray()) == 0 || len(v.ByteArray()) > mostBytes:
		return dst
	default: // It is in two's complement.
		n := new(big.Int).SetBytes(v.ByteArray())
		if v.ByteArray()[0] >= 0x80 {
			n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(v.ByteArray()))))
		}
		dst = n.Append(dst, 10)
	}
	if scale <= 0 || scale > mostDigits {
		return dst
	}
	sign := bytes.Count(dst[:1], []byte("-"))
	for len(dst)-sign <= scale {
		dst = slices.Insert(dst, sign, '0')
	}
	return slices.Insert(dst, len(dst)-scale, '.')
}

// systemOf returns the system of coordinates of a GeoParquet file's main geometry.
func systemOf(file *parquet.File) (shape.System, error) {
	metadata, ok := file.Lookup("geo")
	if !ok {
		return shape.System{}, nil
	}
	var geo struct {
		Primary string `json:"primary_column"`
		Columns map[string]struct {
			Encoding string
			CRS      json.RawMessage
		}
	}
	if err := json.Unmarshal([]byte(metadata), &geo); err != nil {
		return shape.System{}, damaged(err)
	}
	column := geo.Columns[geo.Primary]
	if column.Encoding != "" && !strings.EqualFold(column.Encoding, "WKB") {
		return shape.System{}, errors.New(`the geometry is in GeoArrow's encoding, which is not read; save it with geometry_encoding="WKB"`)
	}
	if column.CRS == nil {
		return shape.WGS84, nil
	}
	var crs struct { // PROJJSON
		Type, Name string
		ID         struct {
			Authority string
			Code      json.RawMessage
		}
	}
	_ = json.Unmarshal(column.CRS, &crs) // Any other form leaves the system unknown.
	if crs.Type != "GeographicCRS" && crs.Type != "ProjectedCRS" {
		return shape.System{}, nil
	}
	if crs.ID.Authority != "" {
		crs.Name = crs.ID.Authority + ":" + strings.Trim(string(crs.ID.Code), `"`)
	}
	return shape.System{Name: crs.Name, Degrees: crs.Type == "GeographicCRS"}, nil
}
