package atomicfile

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/gofrs/flock"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantContent(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

func wantFiles(t *testing.T, dir string, want int) {
	t.Helper()
	if entries, _ := os.ReadDir(dir); len(entries) != want {
		t.Errorf("the folder holds %v, want %d files", entries, want)
	}
}

func symlink(t *testing.T, target, link string) {
	t.Helper()
	if err := os.Symlink(target, link); err != nil {
		t.Skip("skipped: no links here: ", err)
	}
}

func TestWriteKeepsALinkAndReplaceKeepsItsTarget(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.MkdirAll("store/deep", 0o777))
	symlink(t, "store/deep", "alias")
	symlink(t, "../target", "store/deep/link") // so alias/link leads to store/target, and not to ./target
	symlink(t, "alias/link", "chain")
	for _, content := range []string{"through a dangling link", "through a sound one"} {
		check(t, writeBytes("chain", []byte(content)))
		wantContent(t, "store/target", content)
	}
	if _, err := os.Readlink("chain"); err != nil {
		t.Fatal("the link is gone: ", err)
	}
	check(t, ReplaceBytes("chain", []byte("own")))
	wantContent(t, "chain", "own")
	wantContent(t, "store/target", "through a sound one")

	symlink(t, "loop", "loop")
	symlink(t, "nowhere/file", "lost")
	for path, want := range map[string]string{"loop": "circle", "lost": "no folder nowhere", "store": "not a regular file", "new/": "no folder new"} {
		if _, err := Claim(path, true); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
}

func TestAReplacedFileStaysPrivateAndMayHaveALongName(t *testing.T) {
	path := filepath.Join(t.TempDir(), strings.Repeat("é", 125))
	check(t, os.WriteFile(path, nil, 0o600))
	claim, err := Claim(path, true)
	check(t, err)
	defer claim.Release()
	check(t, writeBytes(path, []byte("new")))
	if info, _ := os.Stat(path); runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("the mode is %v", info.Mode())
	}
}

func TestASecondClaimFailsUnderAnyName(t *testing.T) {
	dir := t.TempDir()
	path, link := filepath.Join(dir, "out"), filepath.Join(t.TempDir(), "link")
	symlink(t, path, link)
	check(t, os.WriteFile(hidden(path, lockSuffix), nil, 0o666)) // as a killed run leaves it
	first, err := Claim(path, false)
	check(t, err)
	if _, err := Claim(link, true); !errors.Is(err, ErrBusy) {
		t.Errorf("the second claim gives %v", err)
	}
	check(t, writeBytes(path, []byte("checkpoint")))
	check(t, writeBytes(link, []byte("result")))
	first.Release()
	first.Release()
	wantContent(t, path, "result")
	wantFiles(t, dir, 1)
	if _, err := Claim(path, false); err == nil || !strings.Contains(err.Error(), "Force") {
		t.Errorf("a claim on the finished file gives %v", err)
	}
}

func TestClaimsNeverOverlapWhileLockFilesComeAndGo(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	var holders, claimed atomic.Int32
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			for range 50 {
				claim, err := Claim(path, false)
				if err != nil {
					continue
				}
				claimed.Add(1)
				if holders.Add(1) > 1 {
					t.Error("two runs hold the claim")
				}
				runtime.Gosched()
				holders.Add(-1)
				claim.Release()
			}
		})
	}
	group.Wait()
	if claimed.Load() == 0 {
		t.Error("nobody got the claim")
	}
}

func TestWithoutLocksTheLaterResultIsKeptBeside(t *testing.T) {
	usual := tryLock
	tryLock = func(*flock.Flock, bool) (bool, error) { return false, errors.ErrUnsupported }
	defer func() { tryLock = usual }()
	dir := t.TempDir()
	path := filepath.Join(dir, "model.bin")
	claim, err := Claim(path, false)
	check(t, err)
	defer claim.Release()
	check(t, os.WriteFile(path, []byte("theirs"), 0o666))
	err = writeBytes(path, []byte("ours"))
	if err == nil {
		t.Fatal("both runs succeed")
	}
	_, beside, _ := strings.Cut(err.Error(), "result is in ")
	wantContent(t, path, "theirs")
	wantContent(t, beside, "ours")
	wantFiles(t, dir, 2)
}

func TestPartsShareAFolderAndKeepOutAWholeRun(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	a, errA := ClaimFolder(dir, true)
	b, errB := ClaimFolder(dir, true)
	check(t, errors.Join(errA, errB))
	a.Release()
	if _, err := ClaimFolder(dir, false); !errors.Is(err, ErrBusy) {
		t.Errorf("a whole run beside a part gives %v", err)
	}
	b.Release()
	wantFiles(t, dir, 0)
}

func TestAClaimFindsAFolderThatCannotBeWritten(t *testing.T) {
	dir := t.TempDir()
	check(t, os.Chmod(dir, 0o555))
	if os.WriteFile(filepath.Join(dir, "trial"), nil, 0o666) == nil {
		t.Skip("skipped: this user can write anywhere")
	}
	_, errFile := Claim(filepath.Join(dir, "out"), false)
	_, errFolder := ClaimFolder(dir, false)
	if !errors.Is(errFile, os.ErrPermission) || !errors.Is(errFolder, os.ErrPermission) {
		t.Errorf("got %v and %v", errFile, errFolder)
	}
}
