package arrowtable

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	flatbuffers "github.com/google/flatbuffers/go"
)

// These are numbers of fields and of kinds in the format's File.fbs, Message.fbs and Schema.fbs.
const (
	footerSchema, footerBatches                           = 1, 3
	messageKind, messageHeader, messageBodyLength         = 1, 2, 3
	schemaMessage, dictionaryMessage, batchMessage        = 1, 2, 3
	schemaEndianness, schemaFields                        = 0, 1
	fieldName, fieldKind, fieldType, fieldDictionary      = 0, 2, 3, 4
	batchLength, batchNodes, batchBuffers, batchCodec     = 0, 1, 2, 3
	kindNull, kindInt, kindFloat, kindBinary, kindText    = 1, 2, 3, 4, 5
	kindBool, kindInterval, kindDuration                  = 6, 11, 18
	kindLargeBinary, kindLargeText                        = 19, 20
	singlePrecision, doublePrecision, lz4Codec, zstdCodec = 1, 2, 0, 1
)

// object is a table of a flatbuffer. Its methods panic where a reference leads outside.
type object struct{ *flatbuffers.Table }

func root(data []byte) object {
	return object{&flatbuffers.Table{Bytes: data[:len(data):len(data)], Pos: flatbuffers.GetUOffsetT(data)}}
}

func slot(field int) flatbuffers.VOffsetT { return flatbuffers.VOffsetT(4 + 2*field) }

func (o object) place(field int) flatbuffers.UOffsetT {
	return flatbuffers.UOffsetT(o.Offset(slot(field)))
}

func (o object) at(reference flatbuffers.UOffsetT) object {
	return object{&flatbuffers.Table{Bytes: o.Bytes, Pos: o.Indirect(reference)}}
}

func (o object) child(field int) object { return o.at(o.Pos + o.place(field)) }

// structs returns the bytes of a vector whose members have this size.
func (o object) structs(field, size int) []byte {
	place := o.place(field)
	if place == 0 {
		return nil
	}
	return o.Bytes[o.Vector(place):][:o.VectorLen(place)*size]
}

func int64At(data []byte) int64 { return int64(binary.LittleEndian.Uint64(data)) }

// Column describes a column of the table.
type Column struct {
	Name string
	// Numeric is set for whole numbers, float32 and float64.
	Numeric bool

	// firstBuffer is its place among a batch's buffers, and width the bytes of a value.
	firstBuffer, width int
	decode             func([]byte) float64
	double             bool
}

func readSchema(schema object) ([]Column, error) {
	if schema.GetInt16Slot(slot(schemaEndianness), 0) != 0 {
		return nil, errors.New("the Arrow file is big-endian: write it as CSV")
	}
	const referenceSize = 4
	var columns []Column
	buffers, named := 0, 0
	for i := range len(schema.structs(schemaFields, referenceSize)) / referenceSize {
		field := schema.at(schema.Vector(schema.place(schemaFields)) + flatbuffers.UOffsetT(referenceSize*i))
		c := Column{Name: string(field.structs(fieldName, 1)), firstBuffer: buffers}
		// Fields that share their bytes could make a small file fill the memory.
		named += len(c.Name) + 2*referenceSize
		if named > len(schema.Bytes) {
			return nil, errDamaged
		}
		switch kind := field.GetByteSlot(slot(fieldKind), 0); {
		case field.place(fieldDictionary) != 0, kind >= kindBool && kind <= kindInterval, kind == kindDuration:
			buffers += 2
		case kind == kindInt, kind == kindFloat:
			buffers += 2
			c.width, c.decode = decoder(kind, field.child(fieldType))
			c.Numeric, c.double = c.decode != nil, kind == kindFloat && c.width == 8
		case kind == kindBinary, kind == kindText, kind == kindLargeBinary, kind == kindLargeText:
			buffers += 3
		case kind != kindNull:
			return nil, fmt.Errorf("column %d (%.60q) is nested, or of an unusual type: give each number a column of its own", i+1, c.Name)
		}
		columns = append(columns, c)
	}
	return columns, nil
}

func decodeDouble(b []byte) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(b)) }

func decoder(kind byte, of object) (width int, decode func([]byte) float64) {
	if kind == kindFloat {
		switch of.GetInt16Slot(slot(0), 0) {
		case singlePrecision:
			return 4, func(b []byte) float64 { return float64(math.Float32frombits(binary.LittleEndian.Uint32(b))) }
		case doublePrecision:
			return 8, decodeDouble
		}
		return 0, nil
	}
	bits, signed := int(of.GetInt32Slot(slot(0), 0)), of.GetBoolSlot(slot(1), false)
	if bits != 8 && bits != 16 && bits != 32 && bits != 64 {
		return 0, nil
	}
	return bits / 8, func(b []byte) float64 {
		var word [8]byte
		copy(word[:], b[:bits/8])
		v := binary.LittleEndian.Uint64(word[:])
		if signed {
			return float64(int64(v<<(64-bits)) >> (64 - bits))
		}
		return float64(v)
	}
}
