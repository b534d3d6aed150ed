// Package shard writes and reads Arrow IPC files that can check themselves.
//
// The footer's metadata holds an [Index] with a CRC-32C of the header and of each record batch, and
// a CRC-32C of the footer itself. So every byte is covered, a batch can be checked alone, and no
// second file has to be kept in step. Other Arrow readers see an ordinary file.
package shard

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"

	"github.com/dustin/go-humanize/english"
)

const (
	magic       = "ARROW1"
	paddedMagic = magic + "\x00\x00"
	endOfStream = "\xff\xff\xff\xff\x00\x00\x00\x00"
	// A message begins with a marker and the length of its metadata, and a file ends with the
	// length of its footer and the magic.
	prefixSize  = 8
	trailerSize = 4 + len(magic)
	// maxFooter keeps a damaged length from asking for gigabytes.
	maxFooter = 128 << 20
)

// ErrDamaged reports a file whose bytes are not the ones that were written.
var ErrDamaged = errors.New("damaged")

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Sum returns the CRC-32C of data.
func Sum(data []byte) uint32 { return crc32.Checksum(data, castagnoli) }

// Block is the header of a file, or one of its record batches.
type Block struct {
	Offset int64  `json:"offset"`
	Size   int    `json:"size"`
	Rows   int    `json:"rows"`
	CRC    uint32 `json:"crc32c"`
}

// Index describes a file. T is what its writer has to say about the contents.
type Index[T any] struct {
	Contents T       `json:"contents"`
	Header   Block   `json:"header"`
	Batches  []Block `json:"batches"`
}

// Writer writes one file from messages that are already encoded.
type Writer[T any] struct {
	w        io.Writer
	schema   []byte
	index    Index[T]
	metadata []int32 // the size of each batch's metadata, which Arrow's own index wants
	offset   int64
}

// NewWriter begins a file with its encoded schema message.
func NewWriter[T any](w io.Writer, schema []byte) (*Writer[T], error) {
	header := append([]byte(paddedMagic), schema...)
	_, err := w.Write(header)
	index := Index[T]{Header: Block{Size: len(header), CRC: Sum(header)}}
	return &Writer[T]{w: w, schema: schema, index: index, offset: int64(len(header))}, err
}

// Append writes an encoded record batch, whose Sum is crc.
func (w *Writer[T]) Append(message []byte, rows int, crc uint32) error {
	w.index.Batches = append(w.index.Batches, Block{w.offset, len(message), rows, crc})
	w.metadata = append(w.metadata, prefixSize+int32(binary.LittleEndian.Uint32(message[4:])))
	w.offset += int64(len(message))
	_, err := w.w.Write(message)
	return err
}

// Finish writes the footer.
func (w *Writer[T]) Finish(contents T) error {
	w.index.Contents = contents
	index, err := json.Marshal(w.index)
	if err != nil {
		return err
	}
	footer := buildFooter(w.schema[prefixSize:], w.index.Batches, w.metadata, index)
	tail := append([]byte(endOfStream), footer...)
	tail = append(binary.LittleEndian.AppendUint32(tail, uint32(len(footer))), magic...)
	copy(checksumIn(tail), fmt.Sprintf("%08x", Sum(tail)))
	_, err = w.w.Write(tail)
	return err
}

// File is an open file whose footer has been checked.
type File[T any] struct {
	Index[T]
	Size int64
	// Checksum is the footer's. As the footer holds all the others, it stands for the whole file.
	Checksum string
	file     *os.File
}

// Open reads and checks the footer. Errors name the path.
func Open[T any](path string) (*File[T], error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a regular file: move it away", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	f := &File[T]{file: file}
	if err := f.readFooter(); err != nil {
		_ = file.Close()
		return nil, err
	}
	return f, nil
}

// Close closes the file. Its index stays valid.
func (f *File[T]) Close() error { return f.file.Close() }

// Damaged returns an error that names the file and wraps ErrDamaged.
func (f *File[T]) Damaged(format string, args ...any) error {
	return fmt.Errorf("%s is %w: %s", f.file.Name(), ErrDamaged, fmt.Sprintf(format, args...))
}

func (f *File[T]) readFooter() error {
	info, err := f.file.Stat()
	if err != nil {
		return err
	}
	f.Size = info.Size()
	trailer := make([]byte, trailerSize)
	if f.Size >= int64(trailerSize) {
		if _, err := f.file.ReadAt(trailer, f.Size-int64(trailerSize)); err != nil {
			return err
		}
	}
	if string(trailer[4:]) != magic {
		return f.withoutTrailer()
	}
	footerSize := int64(binary.LittleEndian.Uint32(trailer))
	tailAt := f.Size - footerSize - int64(len(endOfStream)+trailerSize)
	if footerSize < checksumFromEnd || footerSize > maxFooter || tailAt < 0 {
		return f.Damaged("its footer has an impossible length")
	}
	tail := make([]byte, f.Size-tailAt)
	if _, err := f.file.ReadAt(tail, tailAt); err != nil {
		return err
	}
	f.Checksum = string(checksumIn(tail))
	copy(checksumIn(tail), blankChecksum)
	if f.Checksum != fmt.Sprintf("%08x", Sum(tail)) {
		copy(checksumIn(tail), f.Checksum)
		if f.isRewritten(tail[len(endOfStream) : len(tail)-trailerSize]) {
			return Foreign(f.file.Name(), "an Arrow file that another program has written or rewritten")
		}
		return f.Damaged("its footer does not match its checksum")
	}
	if err := json.Unmarshal(indexIn(tail[len(endOfStream):]), &f.Index); err != nil {
		return f.Damaged("its index cannot be read: %v", err)
	}
	end := int64(0)
	for _, b := range append([]Block{f.Header}, f.Batches...) {
		if b.Offset != end || b.Size < prefixSize || int64(b.Size) > tailAt-end {
			return f.Damaged("bytes are missing from its middle")
		}
		end += int64(b.Size)
	}
	if end != tailAt {
		return f.Damaged("it has %s too many", english.Plural(int(tailAt-end), "byte", ""))
	}
	return nil
}

// Read returns the checked bytes of a block, in buf if that is large enough.
func (f *File[T]) Read(buf []byte, b Block) ([]byte, error) {
	if cap(buf) < b.Size {
		buf = make([]byte, b.Size, b.Size+b.Size/8)
	}
	buf = buf[:b.Size]
	if _, err := f.file.ReadAt(buf, b.Offset); errors.Is(err, io.EOF) {
		return nil, f.Damaged("it was cut off while it was open")
	} else if err != nil {
		return nil, err
	}
	if Sum(buf) != b.CRC {
		return nil, f.Damaged("bytes %d to %d do not match their checksum", b.Offset, b.Offset+int64(b.Size)-1)
	}
	return buf, nil
}

// Schema returns the checked schema message.
func (f *File[T]) Schema() ([]byte, error) {
	header, err := f.Read(nil, f.Header)
	if err != nil {
		return nil, err
	}
	return header[len(paddedMagic):], nil
}
