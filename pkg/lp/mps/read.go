package mps

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/surfmove/surfmove/internal/files/textfile"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/internal/reading"
)

// unsupported names the sections that make a problem something other than a linear program.
var unsupported = map[string]string{
	"QUADOBJ": "a quadratic objective", "QMATRIX": "a quadratic objective", "QSECTION": "quadratic terms",
	"QUADS": "a quadratic objective", "QUADRATIC": "a quadratic objective", "HESSIAN": "a quadratic objective",
	"DMATRIX": "a quadratic objective", "QCMATRIX": "quadratic constraints", "CSECTION": "conic constraints",
	"SOS": "special ordered sets", "SETS": "special ordered sets", "INDICATORS": "indicator constraints",
	"GENCONS": "general constraints", "PWLOBJ": "a piecewise-linear objective", "PWLCON": "piecewise-linear constraints",
	"PWLNAM": "piecewise-linear constraints", "LAZYCONS": "lazy constraints", "USERCUTS": "user cuts",
	"DELAYEDROWS": "lazy constraints", "MODELCUTS": "model cuts", "SCENARIOS": "several scenarios",
}

// parser reads a file in one pass, so that a problem past the size limits is refused early.
type parser struct {
	in *textfile.Scanner
	model
	layout
	comments
	section     string
	sectionLine int
	warnings    *reading.Warnings
}

// Read reads a problem in free or fixed MPS, which it tells apart by itself. The text may be
// compressed with gzip or bzip2, and in UTF-8, UTF-16 or a legacy code page. Errors and warnings
// begin with name and the line. A problem past the limits of [lp.CheckSparseSize] gives [lp.ErrTooLarge].
//
// The first N row is the objective, and its right-hand side is minus the constant. Integer and
// semi-continuous columns are relaxed, with a warning. Quadratic and SOS sections are errors.
// Two kinds of comment count: PuLP's *SENSE:Maximize, and the start point that [Write] keeps.
func Read(r io.Reader, name string) (p *lp.Problem, warnings []string, err error) {
	in := textfile.NewScanner(r, name)
	ps := &parser{in: in, model: newModel(), warnings: reading.NewWarnings(in)}
	for ps.in.Scan() {
		if err := ps.line(ps.in.Text()); err != nil {
			return nil, nil, err
		}
	}
	switch {
	case ps.in.Err() != nil:
		return nil, nil, ps.in.Err()
	case ps.section == "":
		return nil, nil, ps.in.Errorf("the file is empty, or has only comments")
	case ps.section != "ENDATA":
		return nil, nil, ps.in.Errorf("the file ends in the %s section, without ENDATA: it seems to be cut off", ps.section)
	}
	p, err = ps.finish()
	if err != nil {
		return nil, nil, err
	}
	ps.warnings.DecodeNames(p, name)
	return p, append(ps.warnings.List, in.Warnings...), nil
}

// line does not go by indentation alone: free files leave records unindented, and pasted ones
// indent their headers.
func (p *parser) line(text string) error {
	words := strings.Fields(text)
	first := strings.ToUpper(words[0])
	if text[0] == '*' || strings.Trim(first, "*#") == "" {
		p.comment(text, words)
		return nil
	}
	if p.section == "ENDATA" {
		return p.afterEnd(first)
	}
	if p.isHeader(first, words) {
		return p.header(first, words)
	}
	if unsupported[p.section] != "" {
		return p.refuse(p.sectionLine, p.section)
	}
	err := p.record(text, words)
	switch {
	case err == nil:
		return nil
	case errors.Is(err, lp.ErrTooLarge):
	case first[0] == '*':
		p.comment(text, words)
		return nil
	case unsupported[first] != "" && strings.HasPrefix(text, words[0]):
		return p.refuse(p.in.Line(), first)
	}
	return p.in.Errorf("%w", err)
}

func (p *parser) isHeader(first string, words []string) bool {
	words, _ = p.cutRemark(words, 1)
	alone := len(words) == 1 || len(words) == 2 && p.hasCardNumber()
	switch first {
	case "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA":
		return alone
	case "NAME", "OBJNAME":
		return !p.hasRows
	case "OBJSENSE", "OBJSENS":
		return alone || len(words) == 2 || !p.hasRows
	}
	return alone && unsupported[first] != ""
}

func (p *parser) header(section string, words []string) error {
	if err := p.closeSection(); err != nil {
		return err
	}
	p.section, p.sectionLine = section, p.in.Line()
	switch section {
	case "NAME":
		words, _ = p.cutRemark(words, 2)
		if len(words) > 1 {
			p.name = strings.Join(words[1:], " ")
			if last := len(words) - 1; last > 1 && (words[last] == "FREE" || p.hasCardNumber()) {
				p.name = strings.Join(words[1:last], " ")
			}
		}
	case "OBJSENS", "OBJSENSE", "OBJNAME":
		if section == "OBJSENS" {
			p.section = "OBJSENSE"
		}
		if len(words) > 1 && !p.isRemark(words[1]) && !p.hasCardNumber() {
			if err := p.record("", words[1:]); err != nil {
				return p.in.Errorf("%w", err)
			}
		}
	case "ROWS":
		if p.hasColumns {
			return p.in.Errorf("ROWS must come before COLUMNS")
		}
		p.hasRows = true
	case "COLUMNS":
		if !p.hasRows {
			return p.in.Errorf("COLUMNS comes before any ROWS section")
		}
		p.hasColumns = true
	case "RHS", "RANGES", "BOUNDS", "ENDATA":
		if !p.hasColumns {
			return p.in.Errorf("%s comes before any COLUMNS section", section)
		}
	}
	return nil
}

func (p *parser) closeSection() error {
	switch {
	case p.section == "OBJSENSE" && !p.hasSense:
		return p.in.ErrorAt(p.sectionLine, "OBJSENSE is not followed by MAX or MIN")
	case p.section == "ROWS" && p.objectiveName != "" && p.objective < 0:
		return p.in.ErrorAt(p.sectionLine, "OBJNAME names %.40q, but ROWS has no such N row", p.objectiveName)
	}
	return nil
}

// afterEnd looks past ENDATA, where some programs put the quadratic part.
func (p *parser) afterEnd(first string) error {
	if unsupported[first] != "" {
		return p.refuse(p.in.Line(), first)
	}
	p.warnings.Add(p.in.Line(), "the text after ENDATA is ignored")
	return nil
}

func (p *parser) refuse(line int, section string) error {
	return p.in.ErrorAt(line, "the %s section (%s) is not supported: only plain linear programs are", section, unsupported[section])
}

func (p *parser) record(text string, words []string) error {
	switch p.section {
	case "OBJSENSE":
		return p.setSense(words[0])
	case "OBJNAME":
		words, _ = p.cutRemark(words, 1)
		p.objectiveName = strings.Join(words, " ")
		return nil
	case "", "NAME":
		return notMPS(p.section, words[0])
	}
	if len(words) == 1 {
		return fmt.Errorf("%.40q is neither a section nor a whole %s record", words[0], p.section)
	}
	r, err := p.parse(text, words)
	if err != nil {
		return err
	}
	switch p.section {
	case "ROWS":
		return p.addRow(r)
	case "COLUMNS":
		return p.addEntries(r)
	case "BOUNDS":
		return p.setBound(r)
	}
	return p.setSides(r)
}

// notMPS says what a file that does not begin like MPS seems to be.
func notMPS(section, word string) error {
	hint := ""
	switch upper := strings.ToUpper(word); {
	case word[0] == '%':
		hint = "; a Matrix Market file's name must end in .mtx"
	case word[0] == '\\' || strings.HasPrefix(upper, "MAX") || strings.HasPrefix(upper, "MIN"):
		hint = "; this looks like the CPLEX LP format, whose files' names end in .lp"
	case section == "NAME" && strings.Trim(word, "0123456789") == "":
		hint = "; if this is one of Netlib's packed files, expand it with emps first"
	}
	return fmt.Errorf("an MPS file begins with NAME or ROWS, but here is %.40q%s", word, hint)
}
