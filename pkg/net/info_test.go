package net

import (
	"encoding/json"
	"math/rand"
	"reflect"
	"testing"
	"testing/quick"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/pkg/field"
)

// fill gives every field, at every depth, a random value.
func fill(v reflect.Value, random *rand.Rand) {
	if table, ok := v.Addr().Interface().(*field.Table); ok {
		*table, _ = field.NewTable([][]float64{{1 + random.Float64()}}) // a valid point
		return
	}
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			fill(v.Field(i), random)
		}
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		fill(v.Index(0), random)
	default:
		value, _ := quick.Value(v.Type(), random)
		v.Set(value)
	}
}

func TestInfoSaysAllThatAModelsFileDoes(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	for range 10 {
		var info nn.Info
		fill(reflect.ValueOf(&info).Elem(), random)
		want, err := json.Marshal(info)
		got, _ := json.Marshal(infoOf(info))
		if err != nil || string(got) != string(want) {
			t.Fatalf("infoOf or the public types lack a field of nn.Info: %d bytes of JSON, want %d; the error is %v", len(got), len(want), err)
		}
	}
}
