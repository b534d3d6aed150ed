package textfile

import (
	"bufio"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	// maxBytes is above the text of the largest problem that the solver takes.
	maxBytes = 4 << 30
	// LP files shrink 5 to 30 times. Past freeBytes, one that expands maxExpansion times is filler.
	maxExpansion = 200
	freeBytes    = 16 << 20
)

// CompressedSuffixes are the endings of the compressed files that a Scanner reads.
var CompressedSuffixes = []string{".gz", ".bz2"}

// TrimCompressed returns path without one of the CompressedSuffixes, in any letter case.
func TrimCompressed(path string) string {
	for _, suffix := range CompressedSuffixes {
		if cut := len(path) - len(suffix); cut >= 0 && strings.EqualFold(path[cut:], suffix) {
			return path[:cut]
		}
	}
	return path
}

var archives = map[string]string{"PK\x03\x04": "zip", "\xfd7zX": "xz", "\x28\xb5\x2f\xfd": "zstd", "7z\xbc\xaf": "7z"}

// peekHead returns the first four bytes. After a first line of two, such as {}, it makes up the
// last: on a pipe, the writer may be waiting for an answer to that line.
func peekHead(in *bufio.Reader) ([]byte, error) {
	head, err := in.Peek(3)
	if err != nil {
		return head, err
	} else if head[2] == '\n' {
		return append(head[:3:3], ' '), nil
	}
	return in.Peek(4)
}

// decompress goes by the first bytes, since browsers unpack files without renaming them.
func decompress(r io.Reader) (io.Reader, error) {
	packed := &counter{r: r}
	in := bufio.NewReader(packed)
	head, err := peekHead(in)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	var plain io.Reader = in
	switch magic := string(head); {
	case strings.HasPrefix(magic, "\x1f\x8b"):
		plain, err = gzip.NewReader(in)
		if err != nil {
			return nil, fmt.Errorf("the gzip header is damaged: %w", err)
		}
	case strings.HasPrefix(magic, "BZh"):
		plain = bzip2.NewReader(in)
	case archives[magic] != "":
		return nil, fmt.Errorf("this is a %s file: unpack it first (gzip and bzip2 are read as they are)", archives[magic])
	}
	return &limiter{plain: counter{r: plain}, packed: packed}, nil
}

type counter struct {
	r io.Reader
	n int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.n += int64(n)
	return n, err
}

// limiter stops a file that would keep its reader busy for minutes.
type limiter struct {
	plain  counter
	packed *counter
}

func (l *limiter) Read(p []byte) (int, error) {
	switch n := l.plain.n; {
	case n > maxBytes:
		return 0, fmt.Errorf("the text is longer than the limit of %d GiB", maxBytes>>30)
	case n > freeBytes && n > maxExpansion*l.packed.n:
		return 0, fmt.Errorf("the file expands more than %d times, which real data do not; unpack it first if it is genuine", maxExpansion)
	}
	return l.plain.Read(p)
}

// toUTF8 knows UTF-16 and UTF-32 by their byte-order mark, or else by the zero bytes of a first
// character that is ASCII.
func toUTF8(r io.Reader) io.Reader {
	in := bufio.NewReader(r)
	head, err := peekHead(in)
	if err != nil {
		return io.MultiReader(strings.NewReader(string(head)), failure{err})
	}
	var wide encoding.Encoding
	switch h := string(head); {
	case h == "\xff\xfe\x00\x00" || h[0] != 0 && h[1:] == "\x00\x00\x00":
		wide = utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case h == "\x00\x00\xfe\xff" || h[:3] == "\x00\x00\x00" && h[3] != 0:
		wide = utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case h[:2] == "\xff\xfe" || h[0] != 0 && h[1] == 0:
		wide = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case h[:2] == "\xfe\xff" || h[0] == 0 && h[1] != 0:
		wide = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	default:
		return in
	}
	return wide.NewDecoder().Reader(in)
}

// failure hands on an error that Peek has consumed.
type failure struct{ err error }

func (f failure) Read([]byte) (int, error) { return 0, f.err }

// DecodeNames turns the names of one file into UTF-8, in place, and returns the code page that it
// assumed, or "" if they were UTF-8. A file does not say which code page it uses: whole words of
// high bytes are taken for Cyrillic, and scattered ones for Western accents.
func DecodeNames(names []*string) (codePage string) {
	valid, high, inRun := true, 0, 0
	for _, name := range names {
		valid = valid && utf8.ValidString(*name)
		for i, b := range []byte(*name) {
			if b >= utf8.RuneSelf {
				high++
				if i > 0 && (*name)[i-1] >= utf8.RuneSelf {
					inRun++
				}
			}
		}
	}
	if valid {
		return ""
	}
	page, codePage := charmap.Windows1252, "Windows-1252"
	if 2*inRun > high {
		page, codePage = charmap.Windows1251, "Windows-1251"
	}
	for _, name := range names {
		var decoded strings.Builder
		for _, b := range []byte(*name) {
			r := page.DecodeByte(b)
			if r == utf8.RuneError {
				r = rune(b) // keeps different names different
			}
			decoded.WriteRune(r)
		}
		*name = decoded.String()
	}
	return codePage
}
