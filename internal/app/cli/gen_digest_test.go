package cli

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
)

func TestGenWritesTheShardsOfEveryRelease(t *testing.T) {
	lines := strings.Split(strings.TrimSpace(string(readFile(t, "testdata/gen-digests.txt"))), "\n")
	t.Chdir(example("."))
	for _, line := range lines {
		if strings.HasPrefix(line, "#") {
			continue
		}
		words, dir, hash := strings.Fields(line), t.TempDir(), sha256.New()
		mustRun(t, append([]string{"gen", "--out", dir}, words[1:]...)...)
		files := contents(t, dir)
		// The manifest names the program's version.
		maps.DeleteFunc(files, func(name, _ string) bool { return !strings.HasSuffix(name, ".arrow") })
		for _, name := range slices.Sorted(maps.Keys(files)) {
			fmt.Fprint(hash, files[name])
		}
		if got := fmt.Sprintf("%.8x", hash.Sum(nil)); got != words[0] {
			t.Errorf("the digest is %s for %s", got, line)
		}
	}
}
