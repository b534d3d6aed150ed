// Package version says which surfmove is running, and which one wrote a dataset, a model or a report.
//
// [Running] returns a [Program]. Its commit is what Go recorded: that of the clone for `go build` and
// `go install`, and that of a module's pseudo-version. `go run` and `go test` record none.
package version
