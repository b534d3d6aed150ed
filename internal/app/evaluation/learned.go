package evaluation

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/net"
	"github.com/surfmove/surfmove/pkg/problems"
)

// FromFiles reports whether a training had LP files or instances among its data.
func FromFiles(t net.Training) bool {
	return slices.ContainsFunc(t.Data, func(s net.Source) bool { return s.Generator == nil })
}

// SeenBefore warns of the problems among a set's first count that were in any of a model's trainings,
// since its figures on them say little about new problems.
func SeenBefore(model string, info net.Info, set problems.Set, count int) []string {
	trainings := append(slices.Clone(info.Earlier), info.Training)
	files, _ := set.(problems.Files)
	return append(seenInstances(model, trainings, set, count), seenFiles(model, trainings, files[:min(len(files), count)])...)
}

// UnreadNumbers warns of the numbers that a set varies, and the training of a model that jumps did not.
func UnreadNumbers(model string, learned dataset.Matrix, set problems.Set) []string {
	instances, ok := set.(*problems.Instances)
	if !ok || learned.Check(instances.Base) != nil {
		return nil
	}
	known := map[lp.Number]bool{}
	for _, n := range learned.Numbers {
		known[n] = true
	}
	var unread []string
	for _, n := range instances.Numbers {
		if !known[n] {
			unread = append(unread, instances.Base.NumberName(n))
		}
	}
	if unread == nil {
		return nil
	}
	return []string{fmt.Sprintf("%s does not read %s, which did not vary in its training: the answers are right, but may take more steps", model, SomeOf(unread))}
}

func seenInstances(model string, trainings []net.Training, set problems.Set, count int) []string {
	var sketches []problems.Sketch
	least := ""
	for _, t := range trainings {
		for _, source := range t.Data {
			if source.Sketch.Len() == problems.SketchSize {
				least = "at least "
			}
			if source.Sketch != "" {
				sketches = append(sketches, source.Sketch)
			}
		}
	}
	if sketches == nil {
		return nil
	}
	seen, first := 0, ""
	check := func(i int, fingerprint uint64) {
		if i < count && slices.ContainsFunc(sketches, func(s problems.Sketch) bool { return s.Has(fingerprint) }) {
			seen, first = seen+1, cmp.Or(first, set.Name(i))
		}
	}
	switch set := set.(type) {
	case *problems.Instances:
		_ = set.Slice(0, min(set.Len(), count)).EachFingerprint(check) // the walks meet an error again
	case problems.Files:
		for i, f := range set {
			check(i, problems.Fingerprint(f.Problem))
		}
	}
	if seen == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%s was trained on %s%d of the instances to be walked (the first is %s), which flatters it: leave such instances out", model, least, seen, first)}
}

func seenFiles(model string, trainings []net.Training, files problems.Files) (warnings []string) {
	hasFiles := func(s net.Source) bool { return s.Generator == nil && s.Instances == "" }
	trainings = slices.DeleteFunc(slices.Clone(trainings), func(t net.Training) bool { return !slices.ContainsFunc(t.Data, hasFiles) })
	if len(trainings) == 0 || len(files) == 0 {
		return nil
	}
	if slices.ContainsFunc(trainings, func(t net.Training) bool { return t.Files == nil }) {
		warnings = append(warnings, model+" learned from LP files and does not record which, so these may be among them")
	}
	var learned, validated []string
	for _, f := range files {
		digest, seen, heldOut := dataset.Digest(f.Problem), false, true
		for _, t := range trainings {
			if name, has := t.Files[digest]; has {
				seen, heldOut = true, heldOut && slices.Contains(t.HeldOutFiles, name)
			}
		}
		if seen && heldOut {
			validated = append(validated, f.Path)
		} else if seen {
			learned = append(learned, f.Path)
		}
	}
	add := func(verb string, paths []string) {
		if len(paths) > 0 {
			warnings = append(warnings, fmt.Sprintf("%s %s %d of the files to be walked (%s), which flatters it: leave such files out", model, verb, len(paths), SomeOf(paths)))
		}
	}
	add("learned from", learned)
	add("had its best epoch chosen on", validated)
	return warnings
}

// MostNamed is the longest list that is printed whole.
const MostNamed = 5

// SomeOf lists the names, or the first few and a count.
func SomeOf(names []string) string {
	if len(names) > MostNamed {
		names = append(names[:MostNamed-1:MostNamed-1], fmt.Sprint(len(names)-MostNamed+1, " more"))
	}
	return english.WordSeries(names, "and")
}
