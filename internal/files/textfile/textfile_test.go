package textfile

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func scanAll(r io.Reader) (string, error) {
	var out strings.Builder
	s := NewScanner(r, "f")
	for s.Scan() {
		fmt.Fprintf(&out, "%d:%s|", s.Line(), s.Text())
	}
	return out.String(), s.Err()
}

func gzipped(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return b.String()
}

func TestEveryFormReadsLikeTheCleanFile(t *testing.T) {
	const clean, want = "a ж\n\n \t\nb -1\n", "1:a ж|4:b -1|"
	forms := map[string]string{
		"clean": clean, "BOM": "\ufeff" + clean, "gzip": gzipped(clean), "DOS end": clean + "\x1a",
		"no last newline": strings.TrimSpace(clean), "typographic minus": strings.ReplaceAll(clean, "-", "\u2212"),
		"bzip2": "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x5f\xa9\x0f\x52\x00\x00\x05\x59\x0a\x00\x30\x40\x02\x20\x00\x30\x00\x01\x00\x40" +
			"\x00\x20\x00\x22\x06\x47\xa8\x20\xc9\x88\xb1\x63\xb0\xd1\xc7\x2f\x17\x72\x45\x38\x50\x90\x5f\xa9\x0f\x52",
	}
	for _, end := range []string{"\r\n", "\r", "\r\r\n"} {
		forms[end] = strings.ReplaceAll(clean, "\n", end)
	}
	for _, e := range []encoding.Encoding{
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM),
	} {
		for _, bom := range []string{"", "\ufeff"} {
			text, _ := e.NewEncoder().String(bom + clean)
			forms[fmt.Sprint(e, bom)], forms[fmt.Sprint(e, bom, "gzip")] = text, gzipped(text)
		}
	}
	for name, text := range forms {
		for _, r := range []io.Reader{strings.NewReader(text), iotest.OneByteReader(strings.NewReader(text))} {
			if got, err := scanAll(r); got != want || err != nil {
				t.Errorf("%q: got %q, %v", name, got, err)
			}
		}
	}
}

func TestWhatIsNotTextIsRefused(t *testing.T) {
	packed := gzipped(strings.Repeat("line\n", 100))
	for want, text := range map[string]string{
		"line 2: a zero byte":         "abc\nd\x00e\n",
		"line 2: the line is longer":  "abc\n" + strings.Repeat("x", maxLine+1),
		"compressed file is cut off":  packed[:len(packed)-6],
		"invalid checksum":            packed[:len(packed)-8] + "12345678",
		"this is a zip file":          "PK\x03\x04....",
		"expands more than 200 times": gzipped(strings.Repeat(strings.Repeat(" ", 999)+"\n", 2*freeBytes/1000)),
	} {
		if _, err := scanAll(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestDecodeNames(t *testing.T) {
	for _, c := range []struct{ raw, want, page string }{
		{"цена", "цена", ""},
		{"Gr\xf6\xdfe_caf\xe9", "Größe_café", "Windows-1252"},
		{"\xf6\xe5\xed\xe0", "цена", "Windows-1251"},
	} {
		if page := DecodeNames([]*string{&c.raw}); page != c.page || c.raw != c.want {
			t.Errorf("got %q as %q, want %q as %q", c.raw, page, c.want, c.page)
		}
	}
}

func TestNumber(t *testing.T) {
	for text, want := range map[string]float64{"1.": 1, "-.5": -0.5, "+2E3": 2000, "1.5D+02": 150, "-Inf": math.Inf(-1), "1e999": math.Inf(1)} {
		if got, err := Number(text); got != want || err != nil {
			t.Errorf("Number(%q) = %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "1,5", "NaN", "0x1p3", "1_000", "1.2.3", "1e", "5%"} {
		if got, err := Number(text); err == nil {
			t.Errorf("Number(%q) = %v", text, got)
		}
	}
}
