package sweep

import (
	"cmp"
	"fmt"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// Common holds what all cells of a sweep share, and so what makes their results comparable.
type Common struct {
	Families []lp.Family `json:"families"`
	Rows     int         `json:"rows"`
	Seed     uint64      `json:"seed"`
	// Own names the user's own problems by their digest, where they take the place of the families.
	Own string `json:"own,omitempty"`
	Budget
	Walks
}

// Budget is how long each network learns. It is zero in a sweep that trains none.
type Budget struct {
	Problems int  `json:"problems"`
	Epochs   int  `json:"epochs"`
	Fresh    bool `json:"fresh"`
}

// Walks is how each network is evaluated. It can change without a new training.
type Walks struct {
	EvalProblems int              `json:"eval_problems"`
	Decoding     surface.Decoding `json:"decode"`
	// FISTA is 0 for the count that matches each network.
	FISTA int `json:"fista,omitempty"`
}

func (c Common) generator(dim int) lp.Generator {
	return lp.Generator{Families: c.Families, MinDim: dim, MaxDim: dim, Rows: c.Rows, Seed: c.Seed}
}

// ProblemsName lists the families, or names the user's own problems.
func (c Common) ProblemsName(separator string) string {
	return cmp.Or(c.Own, evaluation.JoinFamilies(c.Families, separator))
}

// conflicts returns those of c's flags that keep other's cells out of its folder.
func (c Common) conflicts(other Common) (flags []string) {
	compare := func(flag string, ours, theirs string) {
		if ours != theirs {
			flags = append(flags, flag+ours)
		}
	}
	source := "--family "
	if c.Own != "" {
		source = "--from with the "
	}
	compare(source, c.ProblemsName(","), other.ProblemsName(","))
	compare("--rows ", fmt.Sprint(c.Rows), fmt.Sprint(other.Rows))
	compare("--seed ", fmt.Sprint(c.Seed), fmt.Sprint(other.Seed))
	if c.Budget != (Budget{}) && other.Budget != (Budget{}) {
		compare("--problems ", fmt.Sprint(c.Problems), fmt.Sprint(other.Problems))
		compare("--epochs ", fmt.Sprint(c.Epochs), fmt.Sprint(other.Epochs))
		compare("--fresh=", fmt.Sprint(c.Fresh), fmt.Sprint(other.Fresh))
	}
	return flags
}
