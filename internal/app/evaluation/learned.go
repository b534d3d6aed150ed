package evaluation

import (
	"fmt"
	"slices"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/net"
)

// FromFiles reports whether a training had LP files among its data.
func FromFiles(t net.Training) bool {
	return slices.ContainsFunc(t.Data, func(s net.Source) bool { return s.Generator == nil })
}

// SeenBefore warns of the files that were in any of a model's trainings, since its figures on them say
// little about new problems.
func SeenBefore(model string, info net.Info, files []File) (warnings []string) {
	trainings := slices.DeleteFunc(append(slices.Clone(info.Earlier), info.Training), func(t net.Training) bool { return !FromFiles(t) })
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
			warnings = append(warnings, fmt.Sprintf("%s %s %d of the files to be walked (%s), which flatters it: leave such files out", model, verb, len(paths), someOf(paths)))
		}
	}
	add("learned from", learned)
	add("had its best epoch chosen on", validated)
	return warnings
}

func someOf(names []string) string {
	const most = 5
	if len(names) > most {
		names = append(names[:most-1:most-1], fmt.Sprint(len(names)-most+1, " more"))
	}
	return english.WordSeries(names, "and")
}
