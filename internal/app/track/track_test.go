package track

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp"
)

// box maximises x + y with x + y ≤ 10, 1 ≤ x − y ≤ 3 and both in [0, 8].
func box() *lp.Problem {
	return &lp.Problem{
		Maximize: true, Columns: []lp.Column{{Name: "x", Cost: 1, Upper: 8}, {Name: "é", Cost: 1, Upper: 8}},
		Rows: []lp.Row{
			{Name: "sum", Lower: math.Inf(-1), Upper: 10, Terms: []lp.Term{{Column: 0, Value: 1}, {Column: 1, Value: 1}}},
			{Name: "lead", Lower: 1, Upper: 3, Terms: []lp.Term{{Column: 0, Value: 1}, {Column: 1, Value: -1}}},
		},
	}
}

func brief(r Reply) string {
	switch {
	case r.Err != nil:
		return r.Err.Error()
	case r.Status == alfamove.Optimal:
		return fmt.Sprintf("%d: %.9g", r.Line, r.Objective)
	}
	return fmt.Sprint(r.Line, ": ", r.Status)
}

func replies(ctx context.Context, text string) (lines []string, f Figures, err error) {
	f, err = Stream(ctx, box(), strings.NewReader(text), "in", Settings{Check: true}, func(r Reply) error {
		lines = append(lines, brief(r))
		return nil
	})
	return lines, f, err
}

const everyKey = `{"cost": {"é": 2}}
{"rhs": {"sum": 7}}

{"terms": {"sum": {"x": 0}}}
{"add": {"cut": {"terms": {"x": 1}, "sides": [9, null]}}}
{"rhs": {"cut": 2}, "bounds": {"é": [null, 4]}}
{"sides": {"lead": [null, null]}, "bounds": {"x": [0, 1e30]}}
{"sides": {"cut": [5, 5]}}
{"rhs": {"cut": 6}}
`

func TestAStreamOfEveryKindOfChange(t *testing.T) {
	want := []string{"0: 10", "1: 14.5", "2: 10", "4: 22", "5: infeasible", "6: 15", "7: unbounded", "8: 13", "9: 14"}
	for _, text := range []string{everyKey, "\ufeff" + strings.ReplaceAll(everyKey, "\n", "\r\n"),
		strings.Replace(everyKey, "\n\n", "\n # a remark\n", 1), strings.ReplaceAll(everyKey, "é", "\xe9")} {
		got, f, err := replies(t.Context(), text)
		if diff := cmp.Diff(want, got); diff != "" || err != nil || f.Cold.Agreed != 8 {
			t.Errorf("%v, with %d agreed\n%s", err, f.Cold.Agreed, diff)
		}
	}
}

func TestChangesAsPythonWritesThem(t *testing.T) {
	for text, want := range map[string]string{
		`{"bounds": {"x": [-Infinity, Infinity], "é": [0, Infinity]}, "rhs": {"sum": Infinity}}`:   "1: unbounded",
		`[{"rhs": {"sum": 7}}, {"add": {"a\"],}": {"terms": {"x": 1}, "sides": [-Infinity, 3]}}}]`: "1: 7|1: 5",
		"[\n {\n  \"rhs\": {\n   \"sum\": 7\n  }\n },\n {\"rhs\": {\"sum\": 5}}\n]\n{}":            "2: 7|7: 5|9: 5",
		"[{\"costs\": {}},\n{\"rhs\": {\"sum\": 7}}]":                                              `in: line 1: json: unknown field "costs"; the keys are cost, bounds, rhs, sides, terms and add|2: 7`,
		"[{},\n{\"rhs\": {\"sum\": 7}":                                                             "1: 10|in: line 2: the input ends before its JSON array does",
		"[]":                                                                                       "",
	} {
		got, _, err := replies(t.Context(), text)
		if err != nil || strings.Join(got[1:], "|") != want {
			t.Errorf("%s: %q and %v, want %q", text, got, err, want)
		}
	}
}

var badLines = map[string]string{
	`{"cost": {"x": 5, "z": 1}}`:                         `there is no column "z"`,
	`{"cost": {"x": 5}, "rhs": {"lead": 2}}`:             "use sides",
	`{"cost": {"x": null}}`:                              "null is not a finite number",
	`{"cost": {"x": "5"}}`:                               "is not a finite number",
	`{"cost": {"x": 1e999}}`:                             "is not a finite number",
	`{"cost": {"x": NaN}}`:                               "NaN is not a finite number",
	`{"cost": {"x": -Infinity}}`:                         "-Infinity is not a finite number",
	`{"bounds": {"x": [0, NaN]}}`:                        "[0, NaN] is not a pair",
	`{"bounds": {"x": [Infinity, Infinity]}}`:            "no value lies within",
	`{"cost": {"NaN, \"Infinity": 1}}`:                   `there is no column "NaN, \"Infinity"`,
	`[INFO] starting`:                                    "one JSON object",
	`[] {}`:                                              "follows the JSON array",
	`{"cost": {"x": 1,5}}`:                               "invalid character",
	`{"cost": {"x": 5, "x": 6}}`:                         "comes twice",
	`{"cost": [5, 1]}`:                                   "takes an object of names",
	`{"costs": {"x": 5}}`:                                "the keys are",
	`{"cost": {"x": 5}`:                                  "ends before",
	`{"cost": {"x": 5}} {}`:                              "a line of its own",
	`null`:                                               "one JSON object",
	`{"bounds": {"x": [1]}}`:                             "not a pair",
	`{"bounds": {"x": null}}`:                            "not a pair",
	`{"cost": {"x": 5}, "rhs": {"sum": -1e30}}`:          "no value lies within",
	`{"rhs": {"sum": 1}, "sides": {"sum": [0, 1]}}`:      "not both",
	`{"add": {"sum": {"sides": [0, 1]}}}`:                "a new name",
	`{"add": {"a": {"sides": [9, 9]}, "b": {}}}`:         "needs sides",
	`{"terms": {"sum": {"x": 2}, "lead": {"other": 1}}}`: `row "lead": there is no column "other"`,
}

func TestABadLineIsNamedAndChangesNothing(t *testing.T) {
	for line, want := range badLines {
		got, _, err := replies(t.Context(), "{}\n"+line+"\n{}")
		if err != nil || len(got) != 4 || !strings.HasPrefix(got[2], "in: line 2: ") || !strings.Contains(got[2], want) || got[3] != "3: 10" {
			t.Errorf("%s: %q and %v, want %q", line, got, err, want)
		}
	}
}

func TestEachLineIsAnsweredBeforeTheNextIsSent(t *testing.T) {
	changes, send := io.Pipe()
	answers, answer := io.Pipe()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	done := make(chan error)
	go func() {
		_, err := Stream(ctx, box(), changes, "in", Settings{}, func(r Reply) error {
			_, err := fmt.Fprintln(answer, brief(r))
			return err
		})
		done <- err
	}()
	lines := bufio.NewScanner(answers)
	for _, exchange := range [][2]string{{"", "0: 10"}, {"{}\n", "1: 10"}, {`{"rhs": {"sum": 4}}` + "\r\n", "2: 4"}} {
		if exchange[0] != "" {
			fmt.Fprint(send, exchange[0])
		}
		lines.Scan()
		if lines.Text() != exchange[1] {
			t.Fatalf("the answer is %q, want %q", lines.Text(), exchange[1])
		}
	}
	cancel()
	if !errors.Is(<-done, context.Canceled) {
		t.Error("a waiting stream did not end with its context")
	}
}

func TestDriftAgreesWithColdSolvesAndLagsOnABudget(t *testing.T) {
	g := lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: 10, MaxDim: 10}
	const updates = 300
	for _, kind := range Kinds {
		slow, fast, pressed := Drift{Kind: kind, Rate: 0.001}, Drift{Kind: kind, Rate: 0.1}, Drift{Kind: kind, Rate: 0.1}
		err := errors.Join(slow.Run(t.Context(), g, updates, Settings{Check: true}, func() {}), fast.Run(t.Context(), g, updates, Settings{Check: true}, func() {}),
			pressed.Run(t.Context(), g, updates, Settings{Check: true, Budget: alfamove.Budget{Steps: 1}}, func() {}))
		if err != nil {
			t.Fatal(err)
		}
		if slow.Cold.Agreed != updates || fast.Cold.Agreed != updates || slow.Restarts+fast.Restarts > 0 {
			t.Errorf("%s: %d and %d agreed, with %d restarts", kind, slow.Cold.Agreed, fast.Cold.Agreed, slow.Restarts+fast.Restarts)
		}
		if few, many := slow.StartSteps+slow.Steps, fast.StartSteps+fast.Steps; many < updates/4 || few > many/4 {
			t.Errorf("%s: %d steps at slow drift and %d at fast", kind, few, many)
		}
		if optimal := pressed.Statuses[alfamove.Optimal]; pressed.Cold.Agreed != optimal || optimal > updates*9/10 {
			t.Errorf("%s: on a budget, %d agreed and the statuses are %v", kind, pressed.Cold.Agreed, pressed.Statuses)
		}
	}
}

func FuzzStream(f *testing.F) {
	f.Add(everyKey)
	for line := range badLines {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if _, _, err := replies(t.Context(), text); err != nil && !strings.HasPrefix(err.Error(), "in: ") {
			t.Errorf("the error %q does not name its file", err)
		}
	})
}

func TestRHSSwitchesARowBackOn(t *testing.T) {
	for text, want := range map[string]string{
		`[{"rhs": {"sum": Infinity}}, {"rhs": {"sum": Infinity}}, {"rhs": {"sum": 7}}]`:        "1: 15|1: 15|1: 7",
		`[{"sides": {"sum": [2, null]}}, {"rhs": {"sum": -Infinity}}, {"rhs": {"sum": 16}}]`:   "1: 15|1: 15|1: infeasible",
		`[{"sides": {"sum": [2, 2]}}, {"sides": {"sum": [null, null]}}, {"rhs": {"sum": 16}}]`: "1: 2|1: 15|1: infeasible",
		`[{"rhs": {"sum": Infinity}}, {"sides": {"sum": [2, null]}}, {"rhs": {"sum": 7}}]`:     "1: 15|1: 15|1: 15",
		`[{"sides": {"lead": [null, null]}}, {"rhs": {"lead": 2}}]`:                            `1: 10|in: line 1: row "lead": it has the sides [-Inf, +Inf], so rhs does not say which to move; use sides`,
	} {
		got, _, err := replies(t.Context(), text)
		if err != nil || strings.Join(got[1:], "|") != want {
			t.Errorf("%s: %q and %v, want %q", text, got, err, want)
		}
	}
}
