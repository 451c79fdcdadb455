package wire

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"
	"reflect"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ppsp-pipe/ppsp/messages"
)

// message is a pointer to something that travels, and the function that codes it.
type message struct {
	value reflect.Value
	Code  func(*Coder)
}

func blank[T any](code func(*T, *Coder)) message {
	value := new(T)
	return message{reflect.ValueOf(value), func(c *Coder) { code(value, c) }}
}

func blanks() []message {
	return []message{blank(Task), blank(Order), blank(Report), blank(Batch), blank(Outcome)}
}

// fill gives every field that can travel a value of its own that is not zero.
func fill(t testing.TB, v reflect.Value, next *int) {
	*next++
	switch kind := v.Kind(); {
	case v.Type() == reflect.TypeFor[*messages.LocalMemory]() || !v.CanSet():
	case v.Type() == reflect.TypeFor[error]():
		v.Set(reflect.ValueOf(errors.New("cause")))
	case kind == reflect.Bool:
		v.SetBool(true)
	case kind == reflect.Uint64: // A label.
		v.SetUint(math.Float64bits(float64(*next) / 2))
	case v.CanInt():
		v.SetInt(int64(*next))
	case v.CanUint():
		v.SetUint(uint64(*next%255 + 1))
	case v.CanFloat():
		v.SetFloat(float64(*next) / 2)
	case kind == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(t, v.Elem(), next)
	case kind == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		fallthrough
	case kind == reflect.Array:
		for i := range v.Len() {
			fill(t, v.Index(i), next)
		}
	case kind == reflect.Struct:
		for i := range v.NumField() {
			fill(t, v.Field(i), next)
		}
	default:
		t.Fatalf("no way to fill a %v", v.Type())
	}
}

func samples(t testing.TB) []message {
	all := blanks()
	for _, m := range all {
		fill(t, m.value.Elem(), new(int))
	}
	return all
}

func TestEveryFieldTravels(t *testing.T) {
	for i, want := range samples(t) {
		got := blanks()[i]
		require.NoError(t, Decode(Encode(want.Code), got.Code))
		assert.Equal(t, want.value.Interface(), got.value.Interface(), "a field is missing from wire.go")
	}
}

func TestTheWireFormChangesOnlyWithItsVersion(t *testing.T) {
	var all []byte
	for _, m := range samples(t) {
		all = append(all, Encode(m.Code)...)
	}
	sums := map[int]uint32{2: 0xe675c0c5}
	assert.Equal(t, sums[Version], crc32.ChecksumIEEE(all), "if the old form was released, raise Version; then record the sum")
}

func TestACutOrLengthenedMessageIsMalformed(t *testing.T) {
	for i, m := range samples(t) {
		data := Encode(m.Code)
		for n := range data {
			require.ErrorIs(t, Decode(data[:n], blanks()[i].Code), ErrMalformed, "%v cut to %d bytes", m.value.Type(), n)
		}
		require.ErrorIs(t, Decode(append(data, 0), blanks()[i].Code), ErrMalformed)
	}
}

func TestRelaxationsTravelExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		distances := rapid.OneOf(rapid.Float64Min(0), rapid.SampledFrom([]float64{0, 1<<53 - 1, 1 << 53, 1 << 63, math.Inf(1)}))
		want := messages.Batch{Items: rapid.SliceOfN(rapid.Custom(func(t *rapid.T) messages.Relaxation {
			return messages.Relaxation{Vertex: rapid.Uint32().Draw(t, "vertex"), Parent: rapid.Uint32().Draw(t, "parent"), Distance: distances.Draw(t, "distance")}
		}), 1, 8).Draw(t, "items")}
		var got messages.Batch
		require.NoError(t, Decode(Encode(func(c *Coder) { Batch(&want, c) }), func(c *Coder) { Batch(&got, c) }))
		require.Equal(t, want, got)
	})
}

func TestOddNumbersAreRefusedOrMended(t *testing.T) {
	var x float64
	read := func(bits uint64) error {
		return Decode(binary.LittleEndian.AppendUint64([]byte{eightBytes}, bits), func(c *Coder) { c.Real(&x) })
	}
	require.ErrorIs(t, read(math.Float64bits(math.NaN())), ErrMalformed)
	require.NoError(t, read(1<<63))
	assert.False(t, math.Signbit(x), "-0 must become 0")
	var v uint32
	require.ErrorIs(t, Decode(binary.AppendUvarint(nil, 1<<32), func(c *Coder) { Whole(c, &v) }), ErrMalformed)
	require.ErrorIs(t, Decode(binary.AppendUvarint(nil, 1<<60), blank(Task).Code), ErrMalformed)
}

func FuzzWhatDecodesSurvivesAnotherTrip(f *testing.F) {
	for i, m := range samples(f) {
		f.Add(uint8(i), Encode(m.Code))
	}
	f.Fuzz(func(t *testing.T, kind uint8, data []byte) {
		i := int(kind) % len(blanks())
		first, second := blanks()[i], blanks()[i]
		if Decode(data, first.Code) == nil {
			require.NoError(t, Decode(Encode(first.Code), second.Code))
			require.Equal(t, first.value.Interface(), second.value.Interface())
		}
	})
}
