// Package report lays out every page, table and picture of the commands. Pages need no other file,
// and whatever text they are given stays text. The subpackage chart draws their figures.
package report

import (
	_ "embed"
	"html/template"
	"io"

	"github.com/surfmove/surfmove/internal/app/report/chart"
	"github.com/surfmove/surfmove/pkg/version"
)

// Page is an HTML page that needs no other file and has no script.
type Page struct {
	Title, Lead string
	Sections    []Section
	// Command is the command line that made the page.
	Command string
}

// Section is a heading with a paragraph, a figure and a table, each of them optional.
type Section struct {
	Title, Text string
	Figure      *chart.Figure
	Table       *Table
	// Folded hides the table until the reader opens it.
	Folded bool
}

//go:embed page.html
var pageSource string

// Write writes the page.
func (p Page) Write(w io.Writer) error {
	page, err := template.New("page").Funcs(template.FuncMap{
		"panels": (*chart.Figure).InlinePanels, "legend": (*chart.Figure).InlineLegend, "program": version.Running,
	}).Parse(pageSource)
	if err != nil {
		return err
	}
	return page.Execute(w, p)
}
