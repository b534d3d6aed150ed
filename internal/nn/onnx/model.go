package onnx

import (
	"maps"
	"slices"

	"google.golang.org/protobuf/encoding/protowire"
)

// Every runtime since 2022 reads these versions.
const irVersion, operatorSet = 8, 17

// Model returns the contents of a file that holds g.
func (g *Graph) Model(name string, metadata map[string]string) []byte {
	m := message{}.number(1, irVersion).text(2, "surfmove").part(7, g.fields.text(2, name)).part(8, message{}.number(2, operatorSet))
	for _, key := range slices.Sorted(maps.Keys(metadata)) {
		m = m.part(14, message{}.text(1, key).text(2, metadata[key]))
	}
	return m
}

// A message is an encoded protocol buffer. Its methods append a field.
type message []byte

func (m message) number(field protowire.Number, value int) message {
	return protowire.AppendVarint(protowire.AppendTag(m, field, protowire.VarintType), uint64(value))
}

func (m message) part(field protowire.Number, value []byte) message {
	return protowire.AppendBytes(protowire.AppendTag(m, field, protowire.BytesType), value)
}

func (m message) text(field protowire.Number, value string) message {
	return m.part(field, []byte(value))
}
