package track

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/surfmove/surfmove/internal/files/textfile"
)

// A change is one JSON object of a stream. docs/tracking.md describes its keys.
type change struct {
	Add    map[string]newRow  `json:"add"`
	Cost   numbers            `json:"cost"`
	Bounds map[string]limits  `json:"bounds"`
	Sides  map[string]limits  `json:"sides"`
	RHS    map[string]limit   `json:"rhs"`
	Terms  map[string]numbers `json:"terms"`
}

type newRow struct {
	Sides *limits `json:"sides"`
	Terms numbers `json:"terms"`
}

// numbers are values by name.
type numbers map[string]number

// A number refuses null, which encoding/json would take for zero.
type number float64

func (n *number) UnmarshalJSON(text []byte) error {
	v, err := textfile.Finite(string(text))
	*n = number(v)
	if err != nil {
		if word := bytes.Trim(text, `"`); nonFinite.Match(word) {
			text = word
		}
		return fmt.Errorf("%.40s is not a finite number", text)
	}
	return nil
}

// A limit is a number that may be infinite.
type limit float64

func (l *limit) UnmarshalJSON(text []byte) error {
	var n number
	switch string(text) {
	case `"Infinity"`:
		n = infinite
	case `"-Infinity"`:
		n = -infinite
	default:
		if err := n.UnmarshalJSON(text); err != nil {
			return err
		}
	}
	*l = limit(textfile.Saturate(float64(n), infinite))
	return nil
}

var (
	// nonFinite holds the words that Python's json module writes, and JSON lacks.
	nonFinite         = regexp.MustCompile(`^(-?Infinity|NaN)$`)
	stringOrNonFinite = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|-?Infinity|NaN`)
)

// quoteNonFinite makes strings of those words, so that the decoder hands them on.
func quoteNonFinite(text string) string {
	if !strings.Contains(text, "Infinity") && !strings.Contains(text, "NaN") {
		return text
	}
	return stringOrNonFinite.ReplaceAllStringFunc(text, func(word string) string {
		if word[0] == '"' {
			return word
		}
		return `"` + word + `"`
	})
}

// limits are written [lower, upper], with null for an absent one.
type limits struct{ lower, upper float64 }

// infinite is the size from which a limit is absent, as in an MPS file.
const infinite = 1e30

func (l *limits) UnmarshalJSON(text []byte) error {
	var pair []*limit
	if err := json.Unmarshal(text, &pair); err != nil || len(pair) != 2 {
		return fmt.Errorf("%.40s is not a pair [lower, upper] of numbers, with null or Infinity for an absent one", bytes.ReplaceAll(text, []byte(`"NaN"`), []byte("NaN")))
	}
	*l = limits{math.Inf(-1), math.Inf(1)}
	if pair[0] != nil {
		l.lower = float64(*pair[0])
	}
	if pair[1] != nil {
		l.upper = float64(*pair[1])
	}
	return l.check()
}

func (l limits) absent() bool { return math.IsInf(l.lower, -1) && math.IsInf(l.upper, 1) }

func (l limits) check() error {
	if math.IsInf(l.lower, 1) || math.IsInf(l.upper, -1) {
		return fmt.Errorf("no value lies within [%v, %v]", l.lower, l.upper)
	}
	return nil
}

func parseChange(line string) (c change, err error) {
	if !utf8.ValidString(line) {
		textfile.DecodeNames([]*string{&line})
	}
	if !strings.HasPrefix(strings.TrimSpace(line), "{") {
		return c, errors.New(`a change is one JSON object, such as {"cost": {"x1": 2}}`)
	}
	line = quoteNonFinite(line)
	decoder := json.NewDecoder(strings.NewReader(line))
	decoder.DisallowUnknownFields()
	var mistyped *json.UnmarshalTypeError
	switch err := decoder.Decode(&c); {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return c, errors.New("the line ends before its JSON object does")
	case errors.As(err, &mistyped):
		return c, fmt.Errorf("%q takes an object of names, not this %s", mistyped.Field, mistyped.Value)
	case err != nil && strings.Contains(err.Error(), "unknown field"):
		return c, fmt.Errorf("%w; the keys are cost, bounds, rhs, sides, terms and add", err)
	case err != nil:
		return c, err
	}
	if rest := strings.TrimSpace(line[decoder.InputOffset():]); rest != "" {
		return c, fmt.Errorf("%.40q follows the JSON object; give each change a line of its own", rest)
	}
	return c, noRepeats(json.NewDecoder(strings.NewReader(line)), true)
}

// noRepeats reads one valid value, and reports a key that an object has twice: encoding/json would
// keep the last in silence. It matches the keys of a struct in any letter case.
func noRepeats(decoder *json.Decoder, fold bool) error {
	open, err := decoder.Token()
	if err != nil || open != json.Delim('{') && open != json.Delim('[') {
		return err
	}
	for seen := map[string]bool{}; decoder.More(); {
		if open == json.Delim('{') {
			token, _ := decoder.Token() // the value is valid
			key := fmt.Sprint(token)
			if fold {
				key = strings.ToLower(key)
			}
			if seen[key] {
				return fmt.Errorf("the key %q comes twice", key)
			}
			seen[key] = true
		}
		if err := noRepeats(decoder, false); err != nil {
			return err
		}
	}
	_, err = decoder.Token()
	return err
}
