package dataset

import (
	"errors"
	"fmt"

	"github.com/surfmove/surfmove/internal/remedy"
)

// Advice says what to do about the faults that [Verify] found, or "" if they say it themselves.
func Advice(faults ...error) string {
	switch all := errors.Join(faults...); {
	case errors.Is(all, ErrForeign):
		return "put the original back, or move the other file away and " + remedy.Replace
	case errors.Is(all, ErrDamaged):
		return remedy.Repair
	}
	return ""
}

func withAdvice(err error) error {
	if advice := Advice(err); advice != "" {
		return fmt.Errorf("%w; %s", err, advice)
	}
	return err
}
