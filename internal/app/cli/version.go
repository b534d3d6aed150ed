package cli

import "github.com/surfmove/surfmove/pkg/version"

// versionText is what --version prints.
func versionText() string {
	p := version.Running()
	if p.Commit == "" {
		return p.String() + ": `go install -buildvcs=true ./cmd/surfmove` in a clone records it"
	}
	return p.String()
}
