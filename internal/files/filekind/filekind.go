// Package filekind names the real cause when a file is intact but not what a reader expects: a
// pointer in place of the content, a download that saved a web page, or another program's format.
package filekind

import (
	"bytes"
	"regexp"
	"slices"
)

// Kind says what a file is, in words that follow "it is".
type Kind string

// The kinds that stand in for a file whose content is elsewhere.
const (
	LFSPointer   Kind = "a Git LFS pointer, and not the file itself: run `git lfs pull` to fetch it"
	AnnexPointer Kind = "a git-annex pointer, and not the file itself: run `git annex get` or `datalad get` to fetch it"
	DVCPointer   Kind = "a DVC pointer, and not the file itself: run `dvc pull`, and give the file that it names"
	HTML         Kind = "an HTML page, as a download saves when it meets a login or a preview: fetch the raw file"
	ServerError  Kind = "a storage server's error message, which a download saved in the file's place: fetch it again"
	AppleDouble  Kind = "the metadata that macOS keeps beside a file: give the file whose name lacks the \"._\""
)

// The formats.
const (
	Gzip        Kind = "compressed with gzip: unpack it first"
	Bzip2       Kind = "compressed with bzip2: unpack it first"
	XZ          Kind = "compressed with xz: unpack it first"
	Zstd        Kind = "compressed with zstd: unpack it first"
	Tar         Kind = "a tar archive: unpack it first"
	Zip         Kind = "a zip archive: unpack it first"
	PyTorch     Kind = "a PyTorch checkpoint"
	Office      Kind = "a spreadsheet or another office document"
	Pickle      Kind = "a Python pickle"
	NumPy       Kind = "a NumPy file"
	HDF5        Kind = "an HDF5 file"
	MATLAB      Kind = "a MATLAB file"
	GGUF        Kind = "a GGUF model"
	ONNX        Kind = "an ONNX model"
	Safetensors Kind = "a safetensors file"
	Arrow       Kind = "an Arrow file"
	ArrowStream Kind = "an Arrow stream"
	Parquet     Kind = "a Parquet file"
	PDF         Kind = "a PDF document"
	PNG         Kind = "a PNG image"
)

// HeadBytes is how much of a file [Of] looks at.
const HeadBytes = 1024

// signatures are tried in order. An empty magic matches any file.
var signatures = []struct {
	kind   Kind
	offset int
	magic  string
	also   *regexp.Regexp
}{
	{kind: LFSPointer, also: regexp.MustCompile(`^version https://(git-lfs|hawser)\.github\.com/spec/`)},
	{kind: AnnexPointer, also: regexp.MustCompile(`^(/|(\.\./)*\.git/)annex/objects/`)},
	{kind: DVCPointer, also: regexp.MustCompile(`^(md5: \w+\s+)?outs:\s+- (md5|hash|path):`)},
	{kind: HTML, also: regexp.MustCompile(`(?is)^\s*(<\?xml[^>]*>\s*|<!--.*?-->\s*)*<(!doctype html|html|head|body)\b`)},
	{kind: ServerError, also: regexp.MustCompile(`^\s*(<\?xml[^>]*>\s*)?<Error>`)},
	{kind: AppleDouble, magic: "\x00\x05\x16\x07"},
	{kind: Safetensors, offset: 4, magic: "\x00\x00\x00\x00{\""},
	{kind: Gzip, magic: "\x1f\x8b\x08"},
	{kind: Bzip2, magic: "BZh", also: regexp.MustCompile(`^BZh[1-9]1AY&SY`)},
	{kind: XZ, magic: "\xfd7zXZ\x00"},
	{kind: Zstd, magic: "\x28\xb5\x2f\xfd"},
	{kind: Tar, offset: 257, magic: "ustar\x00"},
	{kind: Tar, offset: 257, magic: "ustar  \x00"},
	{kind: PyTorch, magic: "PK\x03\x04", also: regexp.MustCompile(`/data\.pkl`)},
	{kind: NumPy, magic: "PK\x03\x04", also: regexp.MustCompile(`\.npy`)},
	{kind: Office, magic: "PK\x03\x04", also: regexp.MustCompile(`\[Content_Types\]\.xml|opendocument|xl/|docProps/`)},
	{kind: Zip, magic: "PK\x03\x04"},
	{kind: Pickle, magic: "\x80\x02"},
	{kind: Pickle, magic: "\x80\x03"},
	{kind: Pickle, magic: "\x80\x04\x95"},
	{kind: Pickle, magic: "\x80\x05\x95"},
	{kind: NumPy, magic: "\x93NUMPY"},
	{kind: HDF5, magic: "\x89HDF\r\n"},
	{kind: MATLAB, magic: "MATLAB ", also: regexp.MustCompile(`^MATLAB \S+ MAT-file`)},
	{kind: GGUF, magic: "GGUF"},
	// A ModelProto begins with its IR version, and then the producer's name or the graph.
	{kind: ONNX, magic: "\x08", also: regexp.MustCompile(`^\x08[\x03-\x0f][\x12\x3a]`)},
	{kind: Arrow, magic: "ARROW1"},
	{kind: ArrowStream, magic: "\xff\xff\xff\xff", also: regexp.MustCompile(`(?s)^.{4,8}\x00\x10\x00\x00\x00`)},
	{kind: Parquet, magic: "PAR1"},
	{kind: PDF, magic: "%PDF-"},
	{kind: PNG, magic: "\x89PNG\r\n"},
}

// Of returns the kind of the file that begins with head, or "" if it knows none.
func Of(head []byte) Kind {
	head = bytes.TrimPrefix(head[:min(len(head), HeadBytes)], []byte("\ufeff"))
	for _, s := range signatures {
		if len(head) > s.offset && bytes.HasPrefix(head[s.offset:], []byte(s.magic)) && (s.also == nil || s.also.Match(head)) {
			return s.kind
		}
	}
	return ""
}

// IsPlaceholder reports whether a file of this kind stands in for one whose content is elsewhere.
func (k Kind) IsPlaceholder() bool {
	return slices.Contains([]Kind{LFSPointer, AnnexPointer, DVCPointer, HTML, ServerError}, k)
}
