package net

import (
	"slices"
	"testing"

	"github.com/surfmove/surfmove/pkg/field"
)

func TestBuiltinAttentionIsSmallAndSawOnlyGeneratedProblems(t *testing.T) {
	m, err := BuiltinAttention()
	if err != nil {
		t.Fatal(err)
	}
	if want := (field.Spec{Kind: field.Star, Density: 225, Floor: true}); len(attentionFile) > 2e6 || m.Field() != want || !m.Planes() {
		t.Errorf("it has %d bytes and reads %v; its reader is on: %t", len(attentionFile), m.Field(), m.Planes())
	}
	info := m.Info()
	for _, run := range append(info.Earlier, info.Training) {
		if len(run.Data) == 0 || slices.ContainsFunc(run.Data, func(s Source) bool { return s.Generator == nil || s.Generator.Evaluation }) {
			t.Errorf("it learned from %+v", run.Data)
		}
	}
}

// Untrained, it is planes with the reader and peak without.
func TestBuiltinAttentionBeatsItsUntrainedSelfOnThinImages(t *testing.T) {
	const dim, problems, margin = 8, 400, 0.015
	for _, planes := range []bool{true, false} {
		m, err := BuiltinAttention()
		if err == nil {
			m, err = m.WithField(field.Spec{Kind: field.Star, Density: 15, Floor: true}, 0)
		}
		if err == nil {
			m, err = m.WithPlanes(planes)
		}
		if err != nil {
			t.Fatal(err)
		}
		untrained, err := m.Untrained()
		if err != nil {
			t.Fatal(err)
		}
		after, before := solved(t, m, dim, problems), solved(t, untrained, dim, problems)
		t.Logf("with the reader %t it solves %.3f, and untrained %.3f", planes, after, before)
		if after < before+margin {
			t.Errorf("it must lead by %g", margin)
		}
	}
}
