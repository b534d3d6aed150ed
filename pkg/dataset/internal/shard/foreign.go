package shard

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/surfmove/surfmove/internal/files/filekind"
)

// ErrForeign reports a file that another program wrote. Unlike a damaged one, it may hold work that
// cannot be made again.
var ErrForeign = errors.New("not a file that surfmove wrote")

// Foreign returns an error that wraps ErrForeign, and says what the file at path is.
func Foreign(path string, what filekind.Kind) error {
	return fmt.Errorf("%s is %w: it is %s", path, ErrForeign, what)
}

// withoutTrailer explains a file that does not end as an Arrow file does. A crash or a broken copy
// leaves the beginning of ours, or zeros.
func (f *File[T]) withoutTrailer() error {
	head := f.head(filekind.HeadBytes)
	start := string(bytes.TrimRight(head[:min(len(head), len(magic))], "\x00"))
	switch kind := filekind.Of(head); {
	case strings.HasPrefix(magic, start) && (kind == "" || kind == filekind.Arrow):
		return f.Damaged("it does not end as an Arrow file does, so it seems to be cut off")
	case kind != "":
		return Foreign(f.file.Name(), kind)
	}
	return Foreign(f.file.Name(), "not an Arrow file")
}

// checksumString is the checksum as a flatbuffer's string: its length, and its digits.
var checksumString = regexp.MustCompile(`\x08\x00\x00\x00[0-9a-f]{8}\x00{4}$`)

// isRewritten tells, of a footer that fails its checksum, whether another Arrow writer made it. Such
// a writer may carry our metadata over, but not our layout. That has two marks, and a fault in one
// place leaves the other: the checksum at the very end, and a verbatim copy of the schema's message.
func (f *File[T]) isRewritten(footer []byte) bool {
	if checksumString.Match(footer[max(len(footer)-checksumFromEnd-wordSize, 0):]) {
		return false
	}
	const schemaAt = len(paddedMagic) + prefixSize
	head := f.head(schemaAt + len(footer))
	if len(head) >= schemaAt {
		size := int64(binary.LittleEndian.Uint32(head[schemaAt-wordSize:]))
		if size > 0 && size <= int64(len(head)-schemaAt) && bytes.Contains(footer, head[schemaAt:][:size]) {
			return false
		}
	}
	return isFooter(footer)
}

// head returns the first n bytes, or as many as can be read.
func (f *File[T]) head(n int) []byte {
	head := make([]byte, n)
	n, _ = f.file.ReadAt(head, 0)
	return head[:n]
}

// isFooter reports whether buf has what any Arrow footer has: a version and a schema.
func isFooter(buf []byte) (ok bool) {
	defer func() { _ = recover() }() // as in indexIn
	t := root(buf)
	version := t.GetInt16(t.Pos + slot(t, footerVersion))
	return slot(t, footerVersion) != 0 && slot(t, footerSchema) != 0 && version > 0 && version <= metadataV5+1
}
