package shard

import (
	flatbuffers "github.com/google/flatbuffers/go"
)

// Arrow's Go writer can neither put metadata in a footer nor take batches that other goroutines
// have encoded, so the footer is built here. These are field numbers from the format's File.fbs,
// Message.fbs and Schema.fbs.
const (
	footerVersion, footerSchema, footerDictionaries, footerBatches, footerMetadata, footerFields = 0, 1, 2, 3, 4, 5

	messageHeader                   = 2
	pairKey, pairValue, pairFields  = 0, 1, 2
	metadataV5                      = 4
	blockSize, blockAlign, wordSize = 24, 8, 4
)

const (
	indexKey      = "surfmove.index"
	checksumKey   = "surfmove.crc32c"
	blankChecksum = "00000000"
	// A flatbuffer is built from its end, and the checksum goes in first. So it has a fixed place,
	// before its padding, and a footer can be checked before it is parsed.
	checksumFromEnd = 12
)

// checksumIn returns the checksum's digits within the end of a file.
func checksumIn(tail []byte) []byte {
	return tail[len(tail)-trailerSize-checksumFromEnd:][:len(blankChecksum)]
}

func root(buf []byte) *flatbuffers.Table {
	return &flatbuffers.Table{Bytes: buf, Pos: flatbuffers.GetUOffsetT(buf)}
}

// slot returns where a table keeps a field, relative to the table.
func slot(t *flatbuffers.Table, field int) flatbuffers.UOffsetT {
	return flatbuffers.UOffsetT(t.Offset(flatbuffers.VOffsetT(4 + 2*field)))
}

func buildFooter(schemaMessage []byte, batches []Block, metadataSizes []int32, index []byte) []byte {
	b := flatbuffers.NewBuilder(len(schemaMessage) + 2*len(index))
	checksum := b.CreateString(blankChecksum)
	pairs := []flatbuffers.UOffsetT{addPair(b, indexKey, b.CreateByteString(index)), addPair(b, checksumKey, checksum)}
	b.StartVector(wordSize, len(pairs), wordSize)
	b.PrependUOffsetT(pairs[1])
	b.PrependUOffsetT(pairs[0])
	metadata := b.EndVector(len(pairs))

	// A flatbuffer's references are relative, so the schema's table stays valid inside a copy of
	// its message.
	b.Prep(blockAlign, len(schemaMessage))
	for i := len(schemaMessage) - 1; i >= 0; i-- {
		b.PlaceByte(schemaMessage[i])
	}
	message := root(schemaMessage)
	schema := b.Offset() - message.Indirect(message.Pos+slot(message, messageHeader))

	b.StartVector(blockSize, len(batches), blockAlign)
	for i := len(batches) - 1; i >= 0; i-- {
		b.PrependInt64(int64(batches[i].Size) - int64(metadataSizes[i]))
		b.Pad(4)
		b.PrependInt32(metadataSizes[i])
		b.PrependInt64(batches[i].Offset)
	}
	blocks := b.EndVector(len(batches))
	b.StartVector(blockSize, 0, blockAlign)
	dictionaries := b.EndVector(0)

	b.StartObject(footerFields)
	b.PrependUOffsetTSlot(footerMetadata, metadata, 0)
	b.PrependUOffsetTSlot(footerBatches, blocks, 0)
	b.PrependUOffsetTSlot(footerDictionaries, dictionaries, 0)
	b.PrependUOffsetTSlot(footerSchema, schema, 0)
	b.PrependInt16Slot(footerVersion, metadataV5, 0)
	b.Finish(b.EndObject())
	return b.FinishedBytes()
}

func addPair(b *flatbuffers.Builder, key string, value flatbuffers.UOffsetT) flatbuffers.UOffsetT {
	name := b.CreateString(key)
	b.StartObject(pairFields)
	b.PrependUOffsetTSlot(pairValue, value, 0)
	b.PrependUOffsetTSlot(pairKey, name, 0)
	return b.EndObject()
}

// indexIn returns the first value of a footer's metadata, or nil.
func indexIn(footer []byte) (index []byte) {
	// The flatbuffers package reports a reference that leads outside by panicking.
	defer func() { _ = recover() }()
	t := root(footer)
	pair := &flatbuffers.Table{Bytes: footer, Pos: t.Indirect(t.Vector(slot(t, footerMetadata)))}
	return pair.ByteVector(pair.Pos + slot(pair, pairValue))
}
