package cli

import "runtime/debug"

// version describes a build. In a clone Go derives a version from the commit. Where it cannot, as
// when the module lies inside another repository, it may still record the commit itself.
func version(info *debug.BuildInfo) string {
	if v := info.Main.Version; v != "" && v != "(devel)" {
		return v
	}
	settings := map[string]string{}
	for _, s := range info.Settings {
		settings[s.Key] = s.Value
	}
	switch commit := settings["vcs.revision"]; {
	case commit == "":
		return "(devel), with no commit recorded: `go install -buildvcs=true ./cmd/surfmove` in a clone records it"
	case settings["vcs.modified"] == "true":
		return "(devel), commit " + commit + " with changes"
	default:
		return "(devel), commit " + commit
	}
}
