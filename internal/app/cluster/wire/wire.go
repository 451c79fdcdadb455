// Package wire is what the processes of a cluster send each other: the messages of
// wire.proto, and their conversion from and to the engine's types.
//
// Decoding takes memory in proportion to the bytes, whatever counts they claim. It
// checks that a message is well formed, not that it suits a graph.
package wire

//go:generate go build -o protoc-gen-go google.golang.org/protobuf/cmd/protoc-gen-go
//go:generate protoc --plugin=./protoc-gen-go --go_out=paths=source_relative:. wire.proto
//go:generate rm protoc-gen-go

import (
	"errors"
	"math"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
)

// Version is that of the messages, and of what their fields mean. Processes with
// different versions refuse each other.
const Version = 2

// ErrMalformed means bytes that are not a sound message.
var ErrMalformed = errors.New("malformed message")

// Marshal returns the bytes of a message. Equal messages have equal bytes, so that
// their hash can name a job. Its strings must be UTF-8.
func Marshal(m proto.Message) []byte {
	data, err := proto.MarshalOptions{Deterministic: true}.Marshal(m)
	if err != nil {
		panic(err)
	}
	return data
}

// Unmarshal reads data into m.
func Unmarshal(data []byte, m proto.Message) error {
	err := proto.UnmarshalOptions{DiscardUnknown: true}.Unmarshal(data, m)
	if err != nil || !hasSoundNumbers(m.ProtoReflect()) {
		return ErrMalformed
	}
	return nil
}

// hasSoundNumbers reports whether a message is free of NaN, and of negative counts.
func hasSoundNumbers(m protoreflect.Message) bool {
	sound := true
	m.Range(func(field protoreflect.FieldDescriptor, value protoreflect.Value) bool {
		switch kind := field.Kind(); {
		case kind == protoreflect.DoubleKind:
			sound = !math.IsNaN(value.Float())
		case kind == protoreflect.Int64Kind:
			sound = value.Int() >= 0
		case kind == protoreflect.MessageKind && field.IsList():
			for i := 0; sound && i < value.List().Len(); i++ {
				sound = hasSoundNumbers(value.List().Get(i).Message())
			}
		case kind == protoreflect.MessageKind:
			sound = hasSoundNumbers(value.Message())
		}
		return sound
	})
	return sound
}

// convert applies a function to each element. It returns nil for none.
func convert[From, To any](list []From, one func(From) To) []To {
	if len(list) == 0 {
		return nil
	}
	converted := make([]To, len(list))
	for i := range list {
		converted[i] = one(list[i])
	}
	return converted
}

// convertAll is convert for a function that can fail.
func convertAll[From, To any](list []From, one func(From) (To, error)) ([]To, error) {
	var converted []To
	for _, element := range list {
		next, err := one(element)
		if err != nil {
			return nil, err
		}
		converted = append(converted, next)
	}
	return converted, nil
}
