package dataset

import (
	"errors"
	"fmt"
)

const (
	howToRepair  = "run the gen command that made the dataset again, which makes only what is missing or damaged (beside --slurm, give --verify)"
	howToReplace = "put the original back, or move the other file away and run the gen command that made the dataset again (with --force, gen overwrites it)"
)

// Advice says what to do about the faults that [Verify] found, or "" if they say it themselves.
func Advice(faults ...error) string {
	switch all := errors.Join(faults...); {
	case errors.Is(all, ErrForeign):
		return howToReplace
	case errors.Is(all, ErrDamaged):
		return howToRepair
	}
	return ""
}

func withAdvice(err error) error {
	if advice := Advice(err); advice != "" {
		return fmt.Errorf("%w; %s", err, advice)
	}
	return err
}
