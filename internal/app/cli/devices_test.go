package cli

import (
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/nn/kernel/cuda"
	"github.com/surfmove/surfmove/internal/nn/kernel/cuda/cudatest"
)

func TestDevices(t *testing.T) {
	s := cudatest.Build(t)
	cards := runJSON[devicesResult](t, "devices").Cards
	want := checkedCard{Card: cuda.Card{Device: "cuda:1", Name: "Stand-in 1", Capability: "8.6", MemoryBytes: 6 << 30, Driver: "12.4"}, Check: "passed"}
	if len(cards) != 2 || !reflect.DeepEqual(cards[1], want) {
		t.Errorf("the cards are %+v", cards)
	}
	before := s.Count("adamw")
	mustRun(t, "sweep", "--dim", "2", "--field", "cross", "--density", "3", "--problems", "20", "--epochs", "1", "--eval-problems", "5",
		"--shard", "0/1", "--device", "cuda", "--out", t.TempDir())
	if selfCheck := before / 2; s.Count("adamw") <= before+selfCheck {
		t.Error("the sweep took no step on the card")
	}
	s.Fail("silu", 1, 0)
	mustFail(t, exitFailure, "a card cannot train", "devices")
}

func TestNoDriverIsNeverTheCPU(t *testing.T) {
	dir := t.TempDir()
	t.Setenv(cuda.DriverVariable, filepath.Join(dir, "absent"))
	if why := runJSON[devicesResult](t, "devices").NoCUDA; !strings.Contains(why, "no NVIDIA driver") {
		t.Errorf("devices says %q", why)
	}
	mustRun(t, "gen", "--dim", "3", "--field", "cross", "--problems", "50", "--out", dir)
	mustFail(t, exitFailure, "no NVIDIA driver", "train", "--data", dir, "--device", "cuda", "--out", filepath.Join(t.TempDir(), "model"))
}
