package net

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/surfmove/surfmove/internal/atomicfile"
	"github.com/surfmove/surfmove/internal/kernel"
)

// A checkpoint describes an unfinished training. Its file also holds the
// weights, the best weights so far and Adam's moments.
type checkpoint struct {
	// Settings are all that must be the same for the rest of the run to be.
	Settings []setting
	Training Training
	At       position
}

type setting struct{ Name, Value string }

func (t *trainer) settings() []setting {
	record := &t.info.Training
	var ids []string
	for _, s := range record.Data {
		ids = append(ids, s.ID)
	}
	return []setting{
		{"data", strings.Join(ids, ", ")},
		{"architecture", t.info.Arch},
		{"hidden widths", fmt.Sprint(t.info.Hidden)},
		{"channels", fmt.Sprint(t.info.Channels)},
		{"rounds", fmt.Sprint(t.info.Rounds)},
		{"earlier trainings", fmt.Sprint(len(t.info.Earlier))},
		{"batch", fmt.Sprint(record.Batch)},
		{"epochs", fmt.Sprint(record.Epochs)},
		{"rate", fmt.Sprint(record.Rate)},
		{"seed", fmt.Sprint(record.Seed)},
		{"fresh", fmt.Sprint(record.Fresh)},
		{"augmentation", fmt.Sprint(record.Augmented)},
		{"buffer bytes", fmt.Sprint(t.options.BufferBytes)},
	}
}

// state returns the engine's buffers by their names in a checkpoint.
func (e *engine) state() map[string]kernel.Buffer {
	return map[string]kernel.Buffer{"weights": e.weights.buf, "first_moment": e.first, "second_moment": e.second}
}

// download reads values that must be finite to be worth keeping.
func (t *trainer) download(values []float32, from kernel.Buffer) error {
	t.engine.dev.Download(values, from)
	if err := t.engine.dev.Err(); err != nil {
		return err
	}
	if !finite(values) {
		return t.diverged("the weights are NaN or infinite")
	}
	return nil
}

// save writes the checkpoint, if there is to be one.
func (t *trainer) save() error {
	defer func() { t.saved = time.Now() }()
	if t.options.Checkpoint == "" {
		return nil
	}
	c, err := newContainer(checkpointKind, checkpoint{t.settings(), t.info.Training, t.at})
	if err != nil {
		return err
	}
	for name, buf := range t.engine.state() {
		values := make([]float32, buf.Len())
		if err := t.download(values, buf); err != nil {
			return err
		}
		if err := c.put(name, values, len(values)); err != nil {
			return err
		}
	}
	if err := c.put("best", t.best.buf.Floats(), t.best.size); err != nil {
		return err
	}
	return atomicfile.Write(t.options.Checkpoint, c.write)
}

// resume restores the checkpoint, if it is asked for and there, and reports whether it did.
func (t *trainer) resume() (bool, error) {
	if !t.options.Resume {
		return false, nil
	}
	data, err := readLimited(t.options.Checkpoint)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	if err := t.restore(data); err != nil {
		return false, fmt.Errorf("cannot resume from %s: %w", t.options.Checkpoint, err)
	}
	return true, nil
}

func (t *trainer) restore(data []byte) error {
	c, err := openContainer(checkpointKind, data)
	if err != nil {
		return err
	}
	var saved checkpoint
	if err := json.Unmarshal(c.description, &saved); err != nil {
		return err
	}
	now := t.settings()
	if len(saved.Settings) != len(now) || min(saved.At.Epoch, saved.At.Block, saved.At.Batch) < 0 {
		return errors.New("it was not written by this version of surfmove")
	}
	for i, then := range saved.Settings {
		if then != now[i] {
			return fmt.Errorf("its run had %s %s, and this one has %s; repeat that command, or remove the checkpoint", then.Name, then.Value, now[i].Value)
		}
	}
	for name, buf := range t.engine.state() {
		values := make([]float32, buf.Len())
		if err := c.get(name, values, len(values)); err != nil {
			return err
		}
		t.engine.dev.Upload(buf, values)
	}
	t.info.Training, t.at = saved.Training, saved.At
	return errors.Join(c.get("best", t.best.buf.Floats(), t.best.size), t.engine.dev.Err())
}

// removeUnfinished deletes what a process left when it was killed while it wrote the file at path.
func removeUnfinished(path string) {
	dir, name := filepath.Split(path)
	entries, _ := os.ReadDir(filepath.Clean(dir)) // writing there will report what is wrong
	for _, entry := range entries {
		rest, ours := strings.CutPrefix(entry.Name(), "."+name+".")
		if ours && atomicfile.IsTemp(entry.Name()) && strings.Count(rest, ".") == 1 {
			_ = os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
}
