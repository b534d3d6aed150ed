package mps

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/surfmove/surfmove/internal/files/textfile"
	"github.com/surfmove/surfmove/pkg/lp"
)

// startMark begins a comment that holds a column's name and its value at the start point.
const startMark = "*START:"

// senseComment is how PuLP states the sense.
var senseComment = regexp.MustCompile(`(?i)^\s*\*\s*SENSE\s*:\s*(MAX|MIN)(IMI[SZ]E)?\s*$`)

// glpkComment is in the header of a file that GLPK wrote.
var glpkComment = regexp.MustCompile(`^\* Format: +(Free|Fixed) MPS\s*$`)

// comments holds what the comment lines say about the problem.
type comments struct {
	senseLine     int // 0 if no comment states the sense
	senseMaximize bool
	start         map[string]string
	startLine     int
	glpkLine      int
}

func (p *parser) comment(text string, words []string) {
	sense := senseComment.FindStringSubmatch(text)
	switch {
	case sense != nil:
		p.senseLine, p.senseMaximize = p.in.Line(), strings.EqualFold(sense[1], "MAX")
	case glpkComment.MatchString(text):
		p.glpkLine = p.in.Line()
	case len(words) == 3 && strings.EqualFold(words[0], startMark) && len(p.start) <= lp.MaxSparseColumns:
		if p.start == nil {
			p.start, p.startLine = map[string]string{}, p.in.Line()
		}
		p.start[words[1]] = words[2]
	}
}

// maximizes lets OBJSENSE overrule a comment.
func (p *parser) maximizes() bool {
	if !p.hasSense && p.senseLine == 0 && p.glpkLine != 0 {
		p.warnings.Add(p.glpkLine, "GLPK wrote this file, and its MPS may lack the objective's sense and constant: a maximisation needs --maximize, or give the LP file instead")
	}
	if !p.hasSense {
		return p.senseMaximize
	}
	if p.senseLine != 0 && p.senseMaximize != p.maximize {
		p.warnings.Add(p.senseLine, "this comment and OBJSENSE disagree, and OBJSENSE counts")
	}
	return p.maximize
}

// startPoint returns nil, and warns, where an edit has left the comments behind.
func (p *parser) startPoint() []float64 {
	if p.start == nil {
		return nil
	}
	x := make([]float64, len(p.columns))
	for j, c := range p.columns {
		v, err := textfile.Finite(p.start[c.Name])
		if err != nil {
			p.warnings.Add(p.startLine, "the start point in these comments is ignored: it has no number for column %.40q", c.Name)
			return nil
		}
		x[j] = v
	}
	return x
}

// isRemark reports whether word begins a comment at the end of a line.
func (p *parser) isRemark(word string) bool {
	if strings.IndexAny(word, "$*") != 0 && word != "#" && !strings.HasPrefix(word, "//") {
		return false
	}
	_, isRow := p.rowIndex[word]
	_, isColumn := p.columnIndex[word]
	return !isRow && !isColumn
}

// cutRemark parts the words from a comment, which can begin after the first keep of them.
func (p *parser) cutRemark(words []string, keep int) (record, remark []string) {
	keep = min(keep, len(words))
	if i := slices.IndexFunc(words[keep:], p.isRemark); i >= 0 {
		return words[:keep+i], words[keep+i:]
	}
	return words, nil
}

// checkNoProduct refuses "3 * 60" and "3 *60 heat 2", whose writer meant no comment.
func (p *parser) checkNoProduct(words, remark []string) error {
	if len(remark) == 0 || remark[0][0] != '*' || p.section == "ROWS" || !isNumber(words[len(words)-1]) {
		return nil
	}
	rest := strings.Fields(strings.Join(remark, " ")[1:])
	if len(rest) == 0 || !strings.ContainsAny(rest[0], "0123456789") || strings.Trim(rest[0], "0123456789.eE+-*/^()") != "" {
		return nil
	}
	if len(rest) > 1 {
		if _, isRow := p.rowIndex[rest[1]]; !isRow && !p.isRemark(rest[1]) {
			return nil
		}
	}
	return fmt.Errorf("%.40q looks like a product, which MPS does not have: write its value, or begin a comment with $", words[len(words)-1]+" * "+rest[0])
}

// withoutRemark returns text up to the words of its remark.
func withoutRemark(text string, remark []string) string {
	for _, word := range slices.Backward(remark) {
		text = text[:strings.LastIndex(text, word)]
	}
	return text
}
