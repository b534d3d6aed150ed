package lpfile

import "github.com/surfmove/surfmove/pkg/lp"

// Sense says whether the objective is minimised or maximised.
type Sense int

// The senses that [Options] can ask for.
const (
	// AsWritten follows the file. One that states no sense is minimised.
	AsWritten Sense = iota
	Minimize
	Maximize
)

// Options change how a problem is read. The zero value reads it as written.
type Options struct {
	// Sense replaces the file's own. The coefficients keep their signs.
	Sense Sense
}

// Read is [Read] with these options.
func (o Options) Read(path string) (p *lp.Problem, warnings []string, err error) {
	p, warnings, err = Read(path)
	if err == nil && o.Sense != AsWritten {
		p.Maximize = o.Sense == Maximize
	}
	return p, warnings, err
}
