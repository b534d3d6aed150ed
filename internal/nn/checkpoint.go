package nn

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/internal/files/filekind"
	"github.com/surfmove/surfmove/internal/nn/kernel"
)

// A checkpoint describes an unfinished training. Its file also holds the
// weights, the best weights so far and Adam's moments.
type checkpoint struct {
	// Settings are all that must be the same for the rest of the run to be.
	Settings []setting
	Training Training
	At       position
}

func (t *trainer) settings() []setting {
	return append(settingsOf(&t.info), setting{"buffer bytes", fmt.Sprint(t.options.BufferBytes)})
}

// state returns the engine's buffers by their names in a checkpoint.
func (e *Engine) state() map[string]kernel.Buffer {
	return map[string]kernel.Buffer{"weights": e.weights.Buf, "first_moment": e.first, "second_moment": e.second}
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
	c, err := newContainer(checkpointKind, t.info.Format, checkpoint{t.settings(), t.info.Training, t.at})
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
	if err := c.put("best", t.best.Buf.Floats(), t.best.size); err != nil {
		return err
	}
	return atomicfile.Replace(t.options.Checkpoint, c.write)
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
		return false, filekind.Explain(t.options.Checkpoint, fmt.Errorf("cannot resume from %s: %w", t.options.Checkpoint, err), filekind.Safetensors)
	}
	return true, nil
}

// resumesSplitByWalks reports whether the run goes on from a checkpoint that held out no whole files.
// It must then do the same. What is wrong with a checkpoint is for resume to report.
func (o *Options) resumesSplitByWalks() bool {
	if !o.Resume {
		return false
	}
	data, err := readLimited(o.Checkpoint)
	if err != nil {
		return false
	}
	_, saved, err := openCheckpoint(data)
	return err == nil && len(saved.Training.HeldOutFiles) == 0
}

func openCheckpoint(data []byte) (c *container, saved checkpoint, err error) {
	c, err = openContainer(checkpointKind, data)
	if err == nil {
		err = json.Unmarshal(c.description, &saved)
	}
	return c, saved, err
}

func (t *trainer) restore(data []byte) error {
	c, saved, err := openCheckpoint(data)
	if err != nil {
		return err
	}
	if len(saved.Settings) == 0 || min(saved.At.Epoch, saved.At.Block, saved.At.Batch) < 0 {
		return errors.New("it was not written by surfmove")
	}
	if err := compareSettings(saved.Settings, t.settings()); err != nil {
		return fmt.Errorf("%w; repeat that command, or remove the checkpoint", err)
	}
	if saved.Training.Pairs != t.info.Training.Pairs {
		return errors.New("its run held out other problems for validation; remove the checkpoint to start again")
	}
	if t.options.From != nil && saved.Training.From == "" {
		t.options.Warn("the checkpoint does not name the model that it started from, so the one given is taken on trust")
	}
	for name, buf := range t.engine.state() {
		values := make([]float32, buf.Len())
		if err := c.get(name, values, len(values)); err != nil {
			return err
		}
		t.engine.dev.Upload(buf, values)
	}
	t.info.Training, t.at = saved.Training, saved.At
	return errors.Join(c.get("best", t.best.Buf.Floats(), t.best.size), t.engine.dev.Err())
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
