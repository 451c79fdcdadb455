package wire

import (
	"errors"
	"hash/crc32"
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
	"pgregory.net/rapid"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index/choice"
	"github.com/ppsp-pipe/ppsp/internal/tools/property"
	"github.com/ppsp-pipe/ppsp/messages"
)

// form is one of the engine's types, and how it travels.
type form struct {
	// sample returns the bytes of a value with every field set, and checks that they give it back.
	sample func(t testing.TB) []byte
	// again decodes some bytes and encodes the result.
	again func(data []byte) ([]byte, error)
}

func formOf[T any, M proto.Message](value T, encode func(T) M, decode func(M) (T, error)) form {
	read := func(data []byte) (decoded T, err error) {
		var none M
		m := none.ProtoReflect().New().Interface().(M)
		if err := Unmarshal(data, m); err != nil {
			return decoded, err
		}
		return decode(m)
	}
	return form{
		sample: func(t testing.TB) []byte {
			data := Marshal(encode(value))
			decoded, err := read(data)
			require.NoError(t, err)
			assert.Equal(t, value, decoded, "a field is missing from wire.proto")
			return data
		},
		again: func(data []byte) ([]byte, error) {
			decoded, err := read(data)
			if err != nil {
				return nil, err
			}
			return Marshal(encode(decoded)), nil
		},
	}
}

func neverFails[M, T any](decode func(M) T) func(M) (T, error) {
	return func(m M) (T, error) { return decode(m), nil }
}

func forms() []form {
	var config choice.Config
	config.Mode = choice.Always
	config.Search.Config = filled[algorithms.Config]()
	config.Search.Paths = false // These three are the driver's to set.
	config.Search.MaxSearches = 0
	config.Search.Explain = false
	config.Search.Options = filled[solver.Options]()
	config.Search.MaxMemory = 1 << 20
	config.Search.StrictMemory = true

	ends := solver.NewEnds(0)
	ends.Add(filled[solver.End]()...)
	ends.Add()
	answers := filled[*solver.Answers]()
	answers.Paths[1] = nil
	small := &tree{distances: []float64{2.5, math.Inf(1), 0}, parents: []solver.Hop{{Vertex: 2, Edge: 7}, {}, {Vertex: 2}}}
	return []form{
		formOf(filled[*algorithms.Task](), EncodeTask, (*Task).Decode),
		formOf(filled[*messages.Order](), EncodeOrder, neverFails((*Order).Decode)),
		formOf(filled[*messages.Report](), EncodeReport, (*Report).Decode),
		formOf(filled[*messages.Batch](), EncodeBatch, (*Batch).Decode),
		formOf(filled[coordinator.Counts](), EncodeCounts, neverFails((*Counts).Decode)),
		formOf(config, EncodeOptions, neverFails((*Options).Decode)),
		formOf(ends, func(e *solver.Ends) *Ends { return EncodeEnds(e, 0, e.Len()) }, (*Ends).Decode),
		formOf(answers, EncodeAnswers, (*Answers).Decode),
		formOf(solver.Tree(small), func(t solver.Tree) *Tree { return EncodeTree(t, true) }, func(m *Tree) (solver.Tree, error) { return m.Decode(3, true) }),
	}
}

func filled[T any]() (value T) {
	fill(reflect.ValueOf(&value).Elem(), new(int))
	return value
}

// fill gives every field that can travel a value of its own that is not zero.
func fill(v reflect.Value, next *int) {
	*next++
	switch kind := v.Kind(); {
	case !v.CanSet(), v.Type() == reflect.TypeFor[*messages.LocalMemory](), v.Type() == reflect.TypeFor[algorithms.Heuristic]():
	case v.Type() == reflect.TypeFor[error]():
		v.Set(reflect.ValueOf(errors.New("cause")))
	case kind == reflect.Bool:
		v.SetBool(true)
	case v.Type() == reflect.TypeFor[messages.Label]():
		v.SetUint(math.Float64bits(float64(*next) / 2))
	case v.CanInt():
		v.SetInt(int64(*next))
	case v.CanUint():
		v.SetUint(uint64(*next%255 + 1))
	case v.CanFloat():
		v.SetFloat(float64(*next) / 2)
	case kind == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(v.Elem(), next)
	case kind == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		fallthrough
	case kind == reflect.Array:
		for i := range v.Len() {
			fill(v.Index(i), next)
		}
	case kind == reflect.Struct:
		for i := range v.NumField() {
			fill(v.Field(i), next)
		}
	default:
		panic("no way to fill a " + v.Type().String())
	}
}

func TestEveryFieldTravelsInTheFormOfThisVersion(t *testing.T) {
	var all []byte
	for _, f := range forms() {
		all = append(all, f.sample(t)...)
	}
	sums := map[int]uint32{2: 0x41a48beb}
	assert.Equal(t, sums[Version], crc32.ChecksumIEEE(all), "if the old form was released, raise Version; then record the sum")
}

func TestDistancesTravelExactly(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		odd := rapid.SampledFrom([]float64{0, math.SmallestNonzeroFloat64, 1<<53 - 1, 1 << 53, 1 << 63, math.MaxFloat64, math.Inf(1)})
		want := rapid.OneOf(rapid.Float64Min(0), odd).Draw(t, "distance")
		require.Equal(t, want, decodeDistance(encodeDistance(want)))
		require.GreaterOrEqual(t, decodeDistance(rapid.Uint64().Draw(t, "code")), 0.0)
	})
	assert.Equal(t, math.Inf(1), decodeDistance(math.MaxUint64), "these bits would be NaN")
}

func TestUnsoundMessagesAreMalformed(t *testing.T) {
	const task, order, report, batch, ends, answers, tree = 0, 1, 2, 3, 6, 7, 8
	for name, c := range map[string]struct {
		form    int
		message proto.Message
	}{
		"NaN in a list":            {order, &Order{Steps: []*Order_Step{{Theta: math.NaN()}, {}}}},
		"a negative count":         {task, &Task{Targets: -1}},
		"a search without ends":    {task, &Task{Searches: []*Task_Search{{}}}},
		"a short page":             {report, &Report{Pages: []*Page{{Labels: []uint64{1}}}}},
		"hops without edges":       {report, &Report{Hops: &Hops{Vertices: []int32{1}}}},
		"arrays of unequal length": {batch, &Batch{Parents: []int32{1}}},
		"seeds that are not there": {ends, &Ends{Sizes: []uint32{1 << 31, 1 << 31}}},
		"hops that are not there":  {answers, &Answers{PathSizes: []uint32{1 << 31}}},
		"a vertex beyond the last": {tree, &Tree{Vertices: []int32{3}, Distances: []uint64{0}, Parents: &Hops{Vertices: []int32{0}, Edges: []int32{0}}}},
	} {
		_, err := forms()[c.form].again(Marshal(c.message))
		assert.ErrorIs(t, err, ErrMalformed, name)
	}
}

// The dearest bytes are those of empty messages in a list: two for a whole struct.
func TestDecodingTakesMemoryInProportionToTheBytes(t *testing.T) {
	const bytesPerByte, fields = 256, 8
	for i, f := range forms() {
		for field := range protowire.Number(fields) {
			empty := protowire.AppendBytes(protowire.AppendTag(nil, field+1, protowire.BytesType), nil)
			data := slices.Repeat(empty, 1000)
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			_, _ = f.again(data)
			runtime.ReadMemStats(&after)
			assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(bytesPerByte*len(data)), "form %d, field %d", i, field+1)
		}
	}
}

func FuzzWhatDecodesSurvivesAnotherTrip(f *testing.F) {
	all := forms()
	for i := range all {
		f.Add(uint8(i), all[i].sample(f))
	}
	f.Fuzz(func(t *testing.T, kind uint8, data []byte) {
		again := all[int(kind)%len(all)].again
		first, err := again(data)
		if err != nil {
			return
		}
		second, err := again(first)
		require.NoError(t, err)
		require.Equal(t, first, second)
	})
}
