package dataset

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/field"
)

func TestOptionalColumnsDescribeTheSameWalks(t *testing.T) {
	s := small()
	plain := must(readAll(generated(t, s)))
	facets := must(readAll(generated(t, with(s, func(s *Settings) { s.Field = field.Spec{Kind: field.Facets} }))))
	pairs := must(readAll(generated(t, kinds()["columns"])))
	if len(pairs) != len(plain) {
		t.Fatalf("%d pairs with the columns, and %d without", len(pairs), len(plain))
	}
	for i, p := range pairs {
		in := must(s.Generator.Instance(int(p.Problem)))
		var touched []int32
		for row, b := range in.B {
			if math.Abs(b-vec.Dot(in.Row(row), p.Point)) < 1e-9 {
				touched = append(touched, int32(row))
			}
		}
		if !slices.Equal(p.RowIDs, touched) || !slices.Equal(p.Rows, facets[i].Image) || len(p.Rows) == 0 {
			t.Fatalf("the point lies on the rows %v, with the normals %v, in %+v", touched, facets[i].Image, p)
		}
		p.Rows, p.RowIDs, p.Point = nil, nil, nil
		if !reflect.DeepEqual(p, plain[i]) {
			t.Fatalf("got %+v with the columns, and %+v without", p, plain[i])
		}
	}
}

func TestColumnsAreASetThatAFolderKeeps(t *testing.T) {
	named := func(columns ...Column) Settings { return with(small(), func(s *Settings) { s.Columns = columns }) }
	dir := generated(t, named(Rows, Point))
	want := snapshot(dir)
	wantSame(t, generated(t, named(Point, "image", Rows, Point)), want)
	_, err := Generate(t.Context(), dir, named(Rows), Options{})
	wantError(t, err, "optional columns [rows point], not optional columns [rows]")
	wantSame(t, dir, want)
}

func TestABatchTakesPairsWithAndWithoutOptionalColumns(t *testing.T) {
	var read, mixed, copied Batch
	var want []Pair
	for _, name := range []string{"columns", "cross"} {
		reader := must(Open(generated(t, kinds()[name]))).NewReader()
		check(t, reader.Read(0, &read))
		check(t, reader.Close())
		var own Batch
		own.Set(&read)
		want = append(want, pairsOf(&own)[:2]...)
	}
	for i := range want {
		mixed.Append(&want[i])
	}
	copied.Set(&mixed)
	for i, p := range pairsOf(&copied) {
		if hasRows := i < 2; !slices.Equal(p.Image, want[i].Image) || !slices.Equal(p.Point, want[i].Point) || (len(p.Rows) > 0) != hasRows {
			t.Errorf("pair %d is %+v, want %+v", i, p, want[i])
		}
	}
}
