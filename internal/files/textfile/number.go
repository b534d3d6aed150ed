package textfile

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

const (
	// InfiniteBound is the smallest of the values that solvers write for "no bound".
	InfiniteBound = 1e20
	// InfiniteSide is the usual spelling of infinity. Right-hand sides just below it do occur, in
	// Klee-Minty cubes.
	InfiniteSide = 1e30
)

// Number parses a decimal number, with an exponent in E or Fortran's D, or an infinity. A number
// too large for a float64 is an infinity. NaN is an error.
func Number(s string) (float64, error) {
	text := s
	if i := strings.IndexAny(s, "dD"); i > 0 {
		text = s[:i] + "e" + s[i+1:]
	}
	v, err := strconv.ParseFloat(text, 64)
	switch {
	case math.IsNaN(v):
		return 0, fmt.Errorf("%.40q where a number must be: the program that wrote the file had no value for it", s)
	case (err == nil || errors.Is(err, strconv.ErrRange)) && !strings.ContainsAny(s, "xX_"):
		return v, nil
	case strings.Contains(s, ",") && strings.Trim(s, "0123456789+-.,eEdD") == "":
		return 0, fmt.Errorf("%.40q has a comma: write numbers with a decimal point and no thousands separator", s)
	}
	return 0, fmt.Errorf("%.40q is not a number", s)
}

// Finite is Number for places where an infinity means nothing.
func Finite(s string) (float64, error) {
	v, err := Number(s)
	if math.IsInf(v, 0) {
		return 0, fmt.Errorf("%.40q is infinite, and a finite number is needed here", s)
	}
	return v, err
}

// Number is [Number] for a word of the current line, with the warning of NoteNumber.
func (s *Scanner) Number(word string) (float64, error) { return s.parse(word, Number) }

// Finite is [Finite] in the same way.
func (s *Scanner) Finite(word string) (float64, error) { return s.parse(word, Finite) }

func (s *Scanner) parse(word string, parse func(string) (float64, error)) (float64, error) {
	v, err := parse(word)
	if err == nil {
		s.NoteNumber(word, v)
	}
	return v, err
}

// NoteNumber warns if a number of the current line was read as 0, and is not.
func (s *Scanner) NoteNumber(word string, v float64) {
	if v != 0 || s.Warnings != nil {
		return
	}
	if rest := strings.TrimLeft(word, "+-0."); rest != "" && rest[0] >= '1' && rest[0] <= '9' {
		s.Warnings = []string{s.Errorf("%.40q is too small for a float64, and is read as 0", word).Error()}
	}
}

// Saturate returns ±Inf for a value whose size is at least limit, which is how files write infinity.
func Saturate(v, limit float64) float64 {
	if math.Abs(v) >= limit {
		return math.Copysign(math.Inf(1), v)
	}
	return v
}
