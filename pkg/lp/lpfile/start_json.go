package lpfile

import (
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"
)

// readJSON reads the output of `solve --json`, an object of names and values, or an array of values.
func (s *startReader) readJSON(text string, firstLine int) ([]float64, error) {
	var value json.RawMessage
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		at := s.in.Line()
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			at = 1 + strings.Count(text[:syntax.Offset], "\n")
		}
		return nil, s.in.ErrorAt(at, "this is not one JSON value: %w", err)
	}
	object := members(value)
	switch x, status := object["x"], object["status"]; {
	case strings.IndexAny(string(x), "{[") == 0:
		value, object = x, members(x)
	case strings.HasPrefix(string(status), `"`):
		return nil, s.in.ErrorAt(firstLine, "this result has the status %.40s, and no point \"x\"", status)
	}
	var entries []entry
	for _, name := range slices.Sorted(maps.Keys(object)) {
		entries = append(entries, entry{firstLine, name, string(object[name])})
	}
	if len(entries) > 0 {
		return s.assign(entries)
	}
	var array []json.RawMessage
	_ = json.Unmarshal(value, &array) // an empty object leaves it empty
	if len(array) == 1 && len(members(array[0])) > 0 {
		return s.readJSON(string(array[0]), firstLine) // pandas' orient="records"
	}
	if len(array) != s.size {
		return nil, s.countError(len(array))
	}
	for j, v := range array {
		entries = append(entries, entry{firstLine, s.problem.ColumnName(j), string(v)})
	}
	return s.assign(entries)
}

// members returns nil for a value that is no object.
func members(value json.RawMessage) (object map[string]json.RawMessage) {
	_ = json.Unmarshal(value, &object)
	return object
}
