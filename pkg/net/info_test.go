package net

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/nn"
)

// shapeOf lists a type's fields and JSON keys, at every depth, without naming its own package.
func shapeOf(t reflect.Type) string {
	switch {
	case t.Kind() == reflect.Slice:
		return "[]" + shapeOf(t.Elem())
	case t.Kind() != reflect.Struct:
		return strings.NewReplacer("nn.", "", "net.", "").Replace(t.String())
	}
	var fields []string
	for f := range t.Fields() {
		fields = append(fields, fmt.Sprint(f.Name, " ", shapeOf(f.Type), " ", f.Tag))
	}
	return fmt.Sprint(fields)
}

func TestThePublicTypesAreCopiesOfTheInternalOnes(t *testing.T) {
	for ours, theirs := range map[reflect.Type]reflect.Type{
		reflect.TypeFor[Info](): reflect.TypeFor[nn.Info](), reflect.TypeFor[Options](): reflect.TypeFor[nn.Options](),
	} {
		if shapeOf(ours) != shapeOf(theirs) {
			t.Errorf("%v is\n%s\nbut %v is\n%s", ours, shapeOf(ours), theirs, shapeOf(theirs))
		}
	}
}
