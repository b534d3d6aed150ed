package report

import (
	"slices"
	"strings"

	"github.com/surfmove/surfmove/internal/app/report/chart"
	"github.com/surfmove/surfmove/pkg/evaluate"
)

// Three controls have a part of their own in the figures.
const (
	// reference is what the others are measured against.
	reference = "exact"
	// ceiling belongs to a field, whatever its network.
	ceiling = "visible"
	// baseline is the network before its training, so it has the same cost in a step.
	baseline = "untrained"
)

// ofImage names the controls whose figures depend on the image, and not on the network that reads it.
var ofImage = append([]string{ceiling}, pixelRules...)

// pixelRules are the controls that read a plain image. A plot has room for the better of them.
var pixelRules = []string{"peak", "planes"}

const gapText = "The gap is the share of the way from the start to the optimum that a walk leaves undone, and a problem is solved when it is at most 1e-6."

const (
	cosineText = "The cosine is between a policy's own direction and the exact one, at the points of the exact paths."
	scoresText = "The network gives scores, and its cosine is that of the direction which the faces rule makes of them. Do not compare it with that of a network that gives directions."
)

// controlsText explains those of the policies that are controls.
func controlsText(policies []string) string {
	var clauses []string
	for _, c := range evaluate.Controls() {
		if slices.Contains(policies, c.Name) {
			clauses = append(clauses, c.Name+" "+c.Description)
		}
	}
	return "The controls have learned nothing: " + strings.Join(clauses, "; ") + "."
}

// StyleOf gives a control the same colour, dashes and mark in every figure. Any other policy takes
// the figure's next hue.
func StyleOf(policy string) chart.Style {
	for i, c := range evaluate.Controls() {
		if c.Name == policy {
			return chart.Style{Colour: c.Colour, Dash: i, Mark: i + 1, Minor: true}
		}
	}
	return chart.Style{}
}
