package nn

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strconv"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
	"github.com/nlpodyssey/safetensors"

	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/remedy"
)

// formatVersion is the newest version of model files and checkpoints.
const formatVersion = 3

// The kinds of container.
const (
	modelKind      = "model"
	checkpointKind = "checkpoint"
)

// The metadata's keys, beside the one that holds a container's description.
const (
	versionKey  = "format_version"
	checksumKey = "sha256"
	programKey  = "program"
)

// maxFileBytes admits the checkpoint of the largest network, which holds its
// weights four times.
const maxFileBytes = 5 * maxWeights * kernel.FloatBytes

// ErrDamaged is wrapped by the error for a model or checkpoint that is cut off
// or whose contents have changed.
var ErrDamaged = errors.New("the file is damaged")

// A container is the safetensors file of a model or of a checkpoint.
type container struct {
	// kind is "model" or "checkpoint", and the metadata's key for description.
	kind        string
	version     int
	description []byte // JSON
	tensors     map[string]safetensors.TensorView
	// program is JSON, or empty. The checksum leaves it out, so that a model's digest does not depend on the build.
	program string
}

// newContainer returns a container without tensors.
func newContainer[D any](kind string, version int, description D) (*container, error) {
	text, err := json.Marshal(description)
	return &container{kind: kind, version: version, description: text, tensors: map[string]safetensors.TensorView{}}, err
}

func unsigned(shape []int) []uint64 {
	sides := make([]uint64, len(shape))
	for i, side := range shape {
		sides[i] = uint64(side)
	}
	return sides
}

func (c *container) put(name string, values []float32, shape ...int) error {
	data, err := binary.Append(nil, binary.LittleEndian, values)
	if err != nil {
		return err
	}
	c.tensors[name], err = safetensors.NewTensorView(safetensors.F32, unsigned(shape), data)
	return err
}

// has returns an error unless there is a float32 tensor of that name and shape.
func (c *container) has(name string, shape ...int) error {
	t, ok := c.tensors[name]
	if !ok {
		return fmt.Errorf("the tensor %s is missing", name)
	}
	if t.DType() != safetensors.F32 || !slices.Equal(t.Shape(), unsigned(shape)) {
		return fmt.Errorf("the tensor %s is %v %v, but must be F32 %v", name, t.DType(), t.Shape(), shape)
	}
	return nil
}

func (c *container) get(name string, values []float32, shape ...int) error {
	if err := c.has(name, shape...); err != nil {
		return err
	}
	if _, err := binary.Decode(c.tensors[name].Data(), binary.LittleEndian, values); err != nil {
		return err
	}
	if !finite(values) {
		return fmt.Errorf("the tensor %s holds a NaN or an infinity", name)
	}
	return nil
}

func finite(values []float32) bool {
	return !slices.ContainsFunc(values, func(x float32) bool { return x*0 != 0 })
}

// checksum covers the description, then each tensor's name and bytes in the order of the names.
func (c *container) checksum() string {
	h := sha256.New()
	h.Write(c.description)
	for _, name := range slices.Sorted(maps.Keys(c.tensors)) {
		h.Write([]byte(name))
		h.Write(c.tensors[name].Data())
	}
	return hex.EncodeToString(h.Sum(nil))
}

func (c *container) write(w io.Writer) error {
	metadata := map[string]string{versionKey: strconv.Itoa(c.version), checksumKey: c.checksum(), c.kind: string(c.description)}
	if c.program != "" {
		metadata[programKey] = c.program
	}
	return safetensors.SerializeToWriter(c.tensors, metadata, w)
}

// readLimited reads a file that is small enough to be a container.
func readLimited(path string) ([]byte, error) {
	stat, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case !stat.Mode().IsRegular():
		return nil, fmt.Errorf("%s is a folder or a device, not a safetensors file", path)
	case stat.Size() > maxFileBytes:
		return nil, fmt.Errorf("%s has %s, and the limit is %s", path, humanize.IBytes(uint64(stat.Size())), humanize.IBytes(maxFileBytes))
	}
	return os.ReadFile(path)
}

// openContainer parses and verifies data. The tensors share its memory.
func openContainer(kind string, data []byte) (*container, error) {
	const lengthBytes = 8 // before the header, which is a JSON object
	if len(data) <= lengthBytes {
		return nil, fmt.Errorf("%w: it has only %s", ErrDamaged, english.Plural(len(data), "byte", ""))
	}
	if data[lengthBytes] != '{' {
		return nil, fmt.Errorf("not a %s: it is not a safetensors file", kind)
	}
	_, header, err := safetensors.ReadMetadata(data)
	if err != nil {
		return nil, fmt.Errorf("%w or cut off: %w", ErrDamaged, err)
	}
	metadata := header.Metadata()
	version, _ := strconv.Atoi(metadata[versionKey]) // 0 if it is no number
	switch {
	case metadata[versionKey] == "":
		return nil, fmt.Errorf("a safetensors file, but not a surfmove %s: its metadata has no %s. A tool that saves a model again often drops the metadata: use the file that train wrote", kind, versionKey)
	case version < 1 || version > formatVersion:
		return nil, fmt.Errorf("format version %q, but this surfmove reads up to version %d; use a newer surfmove", metadata[versionKey], formatVersion)
	case kind == modelKind && metadata[checkpointKind] != "":
		return nil, errors.New("a checkpoint, not a model; " + remedy.FinishIt)
	case metadata[kind] == "":
		return nil, fmt.Errorf("not a surfmove %s: its metadata has no %q", kind, kind)
	}
	file, err := safetensors.Deserialize(data)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	c := &container{kind, version, []byte(metadata[kind]), map[string]safetensors.TensorView{}, metadata[programKey]}
	for _, t := range file.Tensors() {
		if dtype := t.TensorView.DType(); dtype != safetensors.F32 {
			return nil, fmt.Errorf("another tool has converted it: the tensor %s is %v, and surfmove reads F32; use the file that train wrote", t.Name, dtype)
		}
		c.tensors[t.Name] = t.TensorView
	}
	if c.checksum() != metadata[checksumKey] {
		return nil, fmt.Errorf("%w, or another tool has changed its tensors: its contents do not match their checksum", ErrDamaged)
	}
	return c, nil
}
