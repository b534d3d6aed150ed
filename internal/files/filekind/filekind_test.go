package filekind

import (
	"errors"
	"io/fs"
	"os"
	"strings"
	"testing"
)

func TestOf(t *testing.T) {
	for head, want := range map[string]Kind{
		"version https://git-lfs.github.com/spec/v1\r\noid sha256:4d7a\r\nsize 12345\r\n": LFSPointer,
		"/annex/objects/SHA256E-s5586--4d7a.arrow\n":                                      AnnexPointer,
		"../../.git/annex/objects/Xk/2p/SHA256E-s5586--4d7a.arrow":                        AnnexPointer,
		"outs:\n- md5: 4d7a\n  path: data\n":                                              DVCPointer,
		"\ufeff\n\n<!-- a preview -->\n<!DOCTYPE html>\n<html>":                           HTML,
		"<?xml version=\"1.0\"?>\n<Error><Code>AccessDenied</Code>":                       ServerError,
		"\x00\x05\x16\x07\x00\x02\x00\x00Mac OS X":                                        AppleDouble,
		"PK\x03\x04\x00\x00\x08\x08model/data.pkl":                                        PyTorch,
		"PK\x03\x04\x14\x00\x00\x00afiro.mps":                                             Zip,
		"\x08\x08\x12\x07pytorch":                                                         ONNX,
		"\x80\x02\x00\x00\x00\x00\x00\x00{\"weight\"":                                     Safetensors, // its length begins as a pickle does
		"\xff\xff\xff\xff\x88\x03\x00\x00\x10\x00\x00\x00":                                ArrowStream,
		"PAR1\x15\x04":                      Parquet,
		"":                                  "",
		"NAME html\nROWS\n N <html>\n":      "",
		"BZh is a name\n":                   "",
		"%%MatrixMarket matrix coordinate ": "",
	} {
		if got := Of([]byte(head)); got != want {
			t.Errorf("%q: got %q, want %q", head, got, want)
		}
	}
}

func TestExplain(t *testing.T) {
	t.Chdir(t.TempDir())
	err := errors.Join(os.WriteFile("packed", []byte("\x1f\x8b\x08\x00"), 0o666), os.WriteFile("tracked.dvc", nil, 0o666),
		os.Symlink("gone", "link"), os.Symlink(".git/annex/objects/a/b", "annexed"))
	if err != nil {
		t.Skip("skipped: no links here: ", err)
	}
	for path, want := range map[string]string{
		"packed":    "packed is compressed with gzip",
		"link":      `link is a dangling link: its target "gone"`,
		"link/file": "link is a dangling link",
		"annexed":   "git annex get",
		"tracked/x": "dvc pull",
		"missing":   fs.ErrNotExist.Error(),
		".":         fs.ErrNotExist.Error(),
	} {
		if got := Explain(path, fs.ErrNotExist); !strings.Contains(got.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, got, want)
		}
	}
	if got := Explain("packed", fs.ErrInvalid, Gzip); !errors.Is(got, fs.ErrInvalid) {
		t.Errorf("an expected format is given as the cause: %v", got)
	}
}
