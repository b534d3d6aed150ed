// Package textfile reads text as people save it: compressed or not, in UTF-8, UTF-16, UTF-32 or a
// legacy code page, and with any line ends. Its errors name the file and the line.
package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
)

// maxLine leaves 80 bytes for each variable of the largest problem, whose objective or start point may be one line.
const maxLine = 16 << 20

// tidy drops marks that editors leave and nobody sees (byte-order marks of joined files, zero-width
// spaces, the DOS end of file), and undoes the typographic minus.
var tidy = strings.NewReplacer("\ufeff", "", "\u200b", "", "\x1a", "", "\u2212", "-")

// Scanner yields the lines of a file that are not blank. The bytes of a legacy code page pass
// through as they are: see [DecodeNames].
type Scanner struct {
	name  string
	lines *bufio.Scanner
	line  int
	text  string
	err   error
	// Warnings has one about the first number that was too small to tell from zero.
	Warnings []string
}

// NewScanner reads r, which messages call name.
func NewScanner(r io.Reader, name string) *Scanner {
	s := &Scanner{name: name}
	plain, err := decompress(r)
	if err != nil {
		s.err = fmt.Errorf("%s: %w", name, err)
		return s
	}
	s.lines = bufio.NewScanner(toUTF8(plain))
	s.lines.Buffer(nil, maxLine)
	s.lines.Split(new(lineSplitter).split)
	return s
}

// Scan moves to the next line, and reports whether there is one.
func (s *Scanner) Scan() bool {
	if s.err != nil {
		return false
	}
	// A failed read leaves a partial line behind, which must not pass for a whole one.
	for s.lines.Scan() && s.lines.Err() == nil {
		s.line++
		raw := s.lines.Bytes()
		if bytes.IndexByte(raw, 0) >= 0 {
			s.err = s.Errorf("a zero byte: this is not a text file, or it is damaged")
			return false
		}
		s.text = string(raw)
		if strings.ContainsFunc(s.text, func(r rune) bool { return r > '~' || r == '\x1a' }) {
			s.text = tidy.Replace(s.text)
		}
		if strings.TrimSpace(s.text) != "" {
			return true
		}
	}
	switch err := s.lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		s.err = s.ErrorAt(s.line+1, "the line is longer than %d bytes", maxLine)
	case errors.Is(err, io.ErrUnexpectedEOF):
		s.err = s.ErrorAt(s.line+1, "the compressed file is cut off")
	case err != nil:
		s.err = s.ErrorAt(s.line+1, "%w", err)
	}
	return false
}

// Text returns the current line, without its line end.
func (s *Scanner) Text() string { return s.text }

// Line returns the number of the current line, or of the last one once Scan has returned false.
func (s *Scanner) Line() int { return max(s.line, 1) }

// Err returns what stopped Scan, unless it was the end of the file.
func (s *Scanner) Err() error { return s.err }

// Errorf returns an error at the current line.
func (s *Scanner) Errorf(format string, args ...any) error {
	return s.ErrorAt(s.Line(), format, args...)
}

// ErrorAt returns an error at the given line.
func (s *Scanner) ErrorAt(line int, format string, args ...any) error {
	return fmt.Errorf("%s: line %d: %w", s.name, line, fmt.Errorf(format, args...))
}

// ErrorAtColumn returns an error at a character of the given line. Both count from 1.
func (s *Scanner) ErrorAtColumn(line, column int, format string, args ...any) error {
	return fmt.Errorf("%s: line %d, column %d: %w", s.name, line, column, fmt.Errorf(format, args...))
}

// lineSplitter remembers how far it has searched, since a long line comes in many reads.
type lineSplitter struct{ searched int }

// split ends a line at LF, CR LF or CR, and at the CR CR LF of a file converted twice.
func (l *lineSplitter) split(data []byte, atEOF bool) (advance int, line []byte, err error) {
	from := l.searched
	l.searched = 0
	end := from + bytes.IndexAny(data[from:], "\r\n")
	if end < from {
		if atEOF && len(data) > 0 {
			return len(data), data, nil
		}
		l.searched = len(data)
		return 0, nil, nil
	}
	for _, mark := range [...]string{"\r\r\n", "\r\n"} {
		have := string(data[end:min(end+len(mark), len(data))])
		if have == mark {
			return end + len(mark), data[:end], nil
		}
		if !atEOF && strings.HasPrefix(mark, have) {
			return 0, nil, nil
		}
	}
	return end + 1, data[:end], nil
}
