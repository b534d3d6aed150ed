package nn

import (
	"encoding/json"
	"fmt"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/internal/files/filekind"
	"github.com/surfmove/surfmove/pkg/version"
)

// Load reads the model in the safetensors file at path.
func Load(path string) (*Model, error) {
	data, err := readLimited(path)
	if err != nil {
		return nil, filekind.Explain(path, err, filekind.Safetensors)
	}
	m, err := Decode(data)
	if err != nil {
		return nil, filekind.Explain(path, fmt.Errorf("%s: %w", path, err), filekind.Safetensors)
	}
	return m, nil
}

// Decode returns the model whose file holds data. The error for a file that is
// cut off or altered wraps [ErrDamaged].
func Decode(data []byte) (*Model, error) {
	c, err := openContainer(modelKind, data)
	if err != nil {
		return nil, err
	}
	var info Info
	if err := json.Unmarshal(c.description, &info); err != nil {
		return nil, fmt.Errorf("its description: %w", err)
	}
	arch, l, err := Design(&info)
	if err != nil {
		return nil, fmt.Errorf("its description: %w", err)
	}
	// The shapes come first, so that a small file cannot ask for much memory.
	for _, t := range l.Tensors {
		if err := c.has(t.Name, t.Shape...); err != nil {
			return nil, err
		}
	}
	w := l.Zeros()
	for _, t := range l.Tensors {
		if err := c.get(t.Name, w.Tensor(t.Name).Floats(), t.Shape...); err != nil {
			return nil, err
		}
	}
	if c.program != "" && json.Unmarshal([]byte(c.program), &info.Program) != nil {
		return nil, fmt.Errorf("%w: its record of the program is not JSON", ErrDamaged)
	}
	return NewModel(info, arch, w)
}

// Program returns the surfmove that finished m's training, if it left a record.
func (m *Model) Program() version.Program { return m.info.Program }

// programJSON is empty if there is no record.
func (m *Model) programJSON() string {
	if m.info.Program == (version.Program{}) {
		return ""
	}
	text, _ := json.Marshal(m.info.Program) // strings cannot fail
	return string(text)
}

// Save writes m to path as a safetensors file, atomically, replacing any file there.
func (m *Model) Save(path string) error {
	c, err := m.container()
	if err != nil {
		return err
	}
	return atomicfile.Write(path, c.write)
}

// Digest identifies m by its weights and description. It is the start of the checksum in its file.
func (m *Model) Digest() string {
	c, _ := m.container() // fails only for numbers that no model holds
	return c.checksum()[:16]
}

func (m *Model) container() (*container, error) {
	c, err := newContainer(modelKind, m.info.Format, m.info)
	if err != nil {
		return c, err
	}
	c.program = m.programJSON()
	for _, t := range m.weights.Tensors {
		if err := c.put(t.Name, m.weights.Tensor(t.Name).Floats(), t.Shape...); err != nil {
			return c, err
		}
	}
	return c, nil
}
