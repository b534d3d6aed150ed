package field

import (
	"errors"
	"fmt"
)

// Whole is the image of a whole polytope from one fixed point. There each row's bias is its side, up to
// a fixed scale and shift, so the image is the numbers in which the instances of one LP differ. It shows
// no point of a walk, and [Kinds] leaves it out.
const Whole Kind = "whole"

var whole = shape{kind: Whole, about: "the numbers that vary between the instances of one LP"}

// ErrWhole reports that the field [Whole] was asked to show a point of a walk.
var ErrWhole = errors.New("the field whole shows an instance of one LP, and no point of a walk")

func (s Spec) validateWhole() error {
	if s.Numbers < 0 || s.Numbers > MaxPixels {
		return fmt.Errorf("%w: %d numbers vary, and the limit is %d", ErrTooLarge, s.Numbers, MaxPixels)
	}
	return nil
}
