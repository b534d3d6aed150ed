package cplex

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/surfmove/surfmove/internal/files/textfile"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/internal/reading"
)

// model is the problem as far as it has been read.
type model struct {
	problem     lp.Problem // without its columns, until the end
	rowLines    []int
	nonzeros    int
	columns     []column
	columnIndex map[string]int
}

type column struct {
	lp.Column
	first    place
	mentions int
	used     bool // it stands in a row or in the objective
	twoSided bool // its first mention is in a row with variables on both sides

	hasLower, binary bool
	// The lines that made it integer or semi-continuous and that gave its upper bound, or 0.
	integerLine, semiLine, upperLine int
}

// mention returns the index of a variable, which is new if the file has not named it yet.
func (p *parser) mention(variable token) (int, error) {
	j, known := p.columnIndex[variable.text]
	if known {
		p.columns[j].mentions++
		return j, nil
	}
	if quotient.MatchString(variable.text) {
		p.warnings.Add(variable.line, "%v is read as one name, since the LP format has no division", variable)
	}
	j = len(p.columns)
	p.columnIndex[variable.text] = j
	p.columns = append(p.columns, column{Column: lp.Column{Name: variable.text, Upper: math.Inf(1)}, first: variable.place, mentions: 1})
	return j, p.checkSize(variable.place)
}

// noteTwoSided marks the columns from index first on, if their row has variables on its right too.
func (p *parser) noteTwoSided(right *expression, first int) {
	for j := first; j < len(p.columns) && !right.isConstant(); j++ {
		p.columns[j].twoSided = true
	}
}

func (p *parser) addRow(row lp.Row, at place) error {
	if !(row.Lower < math.Inf(1) && row.Upper > math.Inf(-1)) {
		return p.errorAt(at, "a row cannot have the sides [%v, %v]", row.Lower, row.Upper)
	}
	if slices.ContainsFunc(row.Terms, isInfinite) {
		return p.errorAt(at, "the coefficients of a variable add up to infinity")
	}
	row.Terms = slices.DeleteFunc(row.Terms, func(t lp.Term) bool { return t.Value == 0 })
	p.problem.Rows, p.rowLines = append(p.problem.Rows, row), append(p.rowLines, at.line)
	p.nonzeros += len(row.Terms)
	return p.checkSize(at)
}

func (p *parser) checkSize(at place) error {
	if err := lp.CheckSparseSize(len(p.problem.Rows), len(p.columns), p.nonzeros); err != nil {
		return p.errorAt(at, "up to here the problem is already %w", err)
	}
	return nil
}

func (p *parser) finish() (*lp.Problem, error) {
	if len(p.columns) == 0 {
		return nil, p.errorAt(p.header.place, "the problem has no variables")
	}
	if err := p.checkNames(); err != nil {
		return nil, err
	}
	if p.constant.line != 0 && p.problem.Offset == 0 {
		offset, err := textfile.Finite(p.constant.text)
		if err != nil {
			return nil, p.errorAt(p.constant.place, "the objective's constant: %w", err)
		}
		p.problem.Offset = offset
		p.warnings.Add(p.constant.line, "the constant that GLPK put in this comment is added to the objective; other solvers skip it")
	}
	p.finishColumns()
	p.nameRows()
	return &p.problem, nil
}

// checkNames refuses a variable that a slip has made, since any new word is one.
func (p *parser) checkNames() error {
	mentions := make([]reading.Mention, len(p.columns))
	for j, c := range p.columns {
		// "x <= 10 kg" and "x <= 1O" would be rows that never bind.
		if c.twoSided && c.mentions == 1 {
			return p.errorAt(c.first, "%.40q is named nowhere else: if it is a variable, write its row with a number alone on the right", c.Name)
		}
		if p.isList(c.Name) {
			return p.errorAt(c.first, "%.40q is read as one name, since commas do not part variables: give each its own bound or row, or spaces in a list", c.Name)
		}
		mentions[j] = reading.Mention{Name: c.Name, Used: c.used, HasLower: c.hasLower, HasUpper: c.upperLine != 0, Binary: c.binary}
	}
	wrong, meant, found := reading.FindMisspelt(mentions)
	if !found {
		p.warnOfCaseSlips()
		return nil
	}
	return p.errorAt(p.columns[wrong].first, "%.40q is in no row: is it %.40q, misspelt? If it is a variable of its own, put it in the objective with a 0",
		p.columns[wrong].Name, p.columns[meant].Name)
}

// isList reports whether name is other variables with commas between them, as in "x,y >= 0".
func (p *parser) isList(name string) bool {
	return strings.Contains(name, ",") && !slices.ContainsFunc(strings.Split(name, ","), func(part string) bool {
		_, known := p.columnIndex[part]
		return !known && part != ""
	})
}

// warnOfCaseSlips names a variable that stands once, where another differs from it in case alone.
func (p *parser) warnOfCaseSlips() {
	spellings := map[string]int{}
	for _, c := range p.columns {
		spellings[strings.ToLower(c.Name)]++
	}
	for _, c := range p.columns {
		if c.mentions == 1 && spellings[strings.ToLower(c.Name)] > 1 {
			p.warnings.Add(c.first.line, "%.40q stands only here, and differs from another variable in case alone", c.Name)
		}
	}
}

// nameRows gives each row a name of its own, since answers are listed by name.
func (p *parser) nameRows() {
	rows := p.problem.Rows
	owner := make(map[string]int, len(rows))
	for i, r := range slices.Backward(rows) {
		owner[r.Name] = i
	}
	var repeated reading.Tally
	for i, r := range rows {
		if r.Name != "" && owner[r.Name] == i {
			continue
		} else if r.Name != "" {
			repeated.Add(r.Name, p.rowLines[i])
		}
		name := p.problem.RowName(i)
		for {
			if _, taken := owner[name]; !taken {
				break
			}
			name += fmt.Sprint("_", i+1)
		}
		rows[i].Name, owner[name] = name, i
	}
	repeated.Report(p.warnings, "a row whose name is taken gets its number as a suffix: %s")
}
