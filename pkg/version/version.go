package version

import (
	"regexp"
	"runtime/debug"
	"slices"
)

// number is the version of the sources. A test holds pyproject.toml, CITATION.cff and the Python package to it.
const number = "0.3.0"

const module = "github.com/surfmove/surfmove"

// Program identifies a build. The zero value stands for one that left no record.
type Program struct {
	Version string `json:"version"`
	// Commit is empty if Go recorded none, and Modified says that the sources differed from it.
	Commit   string `json:"commit"`
	Modified bool   `json:"modified,omitempty"`
}

// Running returns this program.
func Running() Program {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return Program{Version: number}
	}
	return programOf(info)
}

// A module that was downloaded has its commit in its version, unless that is a tag.
var pseudoVersion = regexp.MustCompile(`\d{14}-([0-9a-f]{12})$`)

func programOf(info *debug.BuildInfo) Program {
	p := Program{Version: number}
	for _, m := range append(slices.Clone(info.Deps), &info.Main) {
		if found := pseudoVersion.FindStringSubmatch(m.Version); found != nil && m.Path == module && m.Replace == nil {
			p.Commit = found[1]
		}
	}
	if info.Main.Path != module {
		return p // the settings are about the program that imports us
	}
	for _, s := range info.Settings {
		switch s.Key {
		case "vcs.revision":
			p.Commit = s.Value
		case "vcs.modified":
			p.Modified = s.Value == "true"
		}
	}
	return p
}

// String gives the version and the commit, or says which of them is not known.
func (p Program) String() string {
	switch {
	case p.Version == "":
		return "not recorded"
	case p.Commit == "":
		return p.Version + ", with no commit recorded"
	case p.Modified:
		return p.Version + ", commit " + p.Commit + " with changes"
	}
	return p.Version + ", commit " + p.Commit
}
