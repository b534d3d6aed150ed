package field

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/files/npy"
)

func tableOf(t *testing.T, points ...[]float64) Table {
	t.Helper()
	table, err := NewTable(points)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func npyFile[T float32 | float64 | int16](dtype, fortran, shape string, order binary.ByteOrder, values ...T) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': %s, }\n", dtype, fortran, shape)
	data, _ := binary.Append(nil, order, values) // they have a fixed size
	return npy.Magic + "\x01\x00" + string([]byte{byte(len(header)), 0}) + header + string(data)
}

var savedTables = map[string]string{
	"plain":          "1,-2,0\n3,4,-5\n",
	"header":         "x1,x2,x3\r\n1.0,-2,-0.0\r\n3,4,-5",
	"pandas":         ",0,1,2\n0,1,-2,0\n1,3,4,-5\n",
	"pandas, named":  ",a,b,c\n0,1,-2,0\n1,3,4,-5\n",
	"pandas, bare":   "0,1,2\n1,-2,0\n3,4,-5\n",
	"R":              "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1,-2,0\n\"2\",3,4,-5\n",
	"savetxt":        "# x y z\n1.0e+00 -2.0e+00  0.0e+00\n 3 4 -5\n",
	"German Excel":   "\ufeffsep=;\n1,0;-2,0;0,0;\n3;4;-5;\n;;;\n",
	"tabs":           "1,0\t-2\t0\n3\t4\t-5\t\n",
	"npy":            npyFile("<f8", "False", "(2, 3)", binary.LittleEndian, 1.0, -2, 0, 3, 4, -5),
	"npy, Fortran's": npyFile[float32](">f4", "True", "(2, 3)", binary.BigEndian, 1, 3, -2, 4, 0, -5),
	"npy, integers":  npyFile[int16]("<i2", "False", "(2, 3)", binary.LittleEndian, 1, -2, 0, 3, 4, -5),
}

func TestATableReadsAsPeopleSaveIt(t *testing.T) {
	want := tableOf(t, []float64{1, -2, 0}, []float64{3, 4, -5})
	for name, text := range savedTables {
		got, warnings, err := readTable(strings.NewReader(text), name)
		if err != nil || got != want || len(warnings) > 0 != (name == "pandas, bare") {
			t.Errorf("%s: got %v, %q, %v", name, got.Points(), warnings, err)
		}
	}
	for _, doubtful := range []string{"0,1\n1,0\n-1,0\n0,-1\n", "id,x\n1,5\n2,6\n3,5\n4,-1\n"} {
		got, warnings, err := readTable(strings.NewReader(doubtful), "f")
		if err != nil || got.Len() != 4 || got.Dim() != 3 || len(warnings) != 1 {
			t.Errorf("%q gave %v, %q, %v", doubtful, got.Points(), warnings, err)
		}
	}
}

func TestABadTableIsRefusedWithItsPlace(t *testing.T) {
	npyOf := func(shape string, values ...float64) string {
		return npyFile("<f8", "False", shape, binary.LittleEndian, values...)
	}
	for _, c := range [][2]string{
		{"", "f: there are no points"},
		{"x,y\n", "f: there are no points"},
		{"1,2\n3\n", "line 2: got 1 value for 2 columns"},
		{"1,2\n3,\n", "line 2, column 2: the cell is empty"},
		{",2\n3,4\n", "line 1, column 1: the cell is empty"},
		{"1,x\n3,4\n", `line 1, column 2: "x" is not a number`},
		{"nan,nan\n3,4\n", "line 1, column 1"},
		{"1,2\n\n3,inf\n", "line 3, column 2"},
		{"1,2\n#N/A,4\n", "line 2, column 1"},
		{"0,0\n0,0\n", "every point is the centre"},
		{"1,0\n1e-300,0\n", "line 2: the point is 1e-300 from the centre"},
		{"1,0\n\"3,4\n", "line 2"},
		{strings.Repeat("1,2\n", MaxTable), "line 131073: the field is too large"},
		{npyOf("(2,)", 1, 2), "must have two axes"},
		{npyOf("(2, 2)", 1, 2, 3), "cut off"},
		{npyOf("(1, 2)", 1, 2, 3), "goes on after its array"},
		{npyOf("(2, 1)", 1, math.NaN()), "point 2 of 2: a coordinate is NaN"},
		{npyOf("(99999999999999999999, 4)"), "the limit is 262144"},
		{npyOf("(99999999999999999999, 0)"), "there are no points"},
		{npyFile("<c8", "False", "(1, 1)", binary.LittleEndian, 1.0), "astype(float)"},
	} {
		if _, _, err := readTable(strings.NewReader(c[0]), "f"); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.40q: got %v, want %q", c[0], err, c[1])
		}
	}
	if _, err := NewTable(slices.Repeat([][]float64{{1}}, MaxTable+1)); !errors.Is(err, ErrTooLarge) {
		t.Errorf("a table past the limit gave %v", err)
	}
}

func FuzzReadTable(f *testing.F) {
	for _, text := range savedTables {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		table, _, err := readTable(bytes.NewReader(data), "f")
		if err != nil {
			return
		}
		var file bytes.Buffer
		if err := npy.Write(&file, slices.Concat(table.Points()...), table.Dim()-1); err != nil {
			t.Fatal(err)
		}
		if again, _, err := readTable(&file, "f"); again != table {
			t.Errorf("%v came back as %v, %v", table.Points(), again.Points(), err)
		}
	})
}

func TestASpecWithATableSurvivesJSON(t *testing.T) {
	spec := tableOf(t, []float64{0.1, 1.0 / 3}, []float64{-1, 0}).Spec()
	text, err := json.Marshal(spec)
	if want := `{"kind":"custom","dim":3,"density":0,"radius":0,"table":[[0.1,0.3333333333333333],[-1,0]]}`; err != nil || string(text) != want {
		t.Fatalf("got %s, %v", text, err)
	}
	var again Spec
	if err := json.Unmarshal(text, &again); err != nil || !map[Spec]bool{spec: true}[again] {
		t.Errorf("got %v, %v", again, err)
	}
	if other := tableOf(t, []float64{0.1, 1.0 / 3, -1, 0}); other == spec.Table || other.Digest() == spec.Table.Digest() {
		t.Error("the same numbers in another shape are taken for the same table")
	}
	for _, bad := range []Spec{{Kind: Custom, Dim: 3}, {Kind: Custom, Dim: 4, Table: spec.Table}, {Kind: Star, Dim: 3, Density: 3, Table: spec.Table}} {
		if bad.Validate() == nil {
			t.Errorf("%v is taken for valid", bad)
		}
	}
}

func TestATableHasOnlyItsOwnSymmetries(t *testing.T) {
	for _, c := range []struct {
		points [][]float64
		want   int
	}{
		{[][]float64{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}, 8},
		{[][]float64{{1, 0.5}, {0.3, 1}}, 1},
		{[][]float64{{1e-6, 2e-6}, {-1.001e-6, -2e-6}}, 1},
	} {
		f, err := New(tableOf(t, c.points...).Spec())
		if err != nil {
			t.Fatal(err)
		}
		if got := len(f.Symmetries()); got != c.want {
			t.Errorf("%v has %d symmetries, want %d", c.points, got, c.want)
		}
	}
}

func TestATablesPictureShowsEveryPoint(t *testing.T) {
	for _, points := range [][][]float64{{{40, 0}, {0, -30}, {-5, 5}}, {{9, 0}, {0, 0}, {0.5, 0}}, {{1, 2, 3}, {1, 0, 0}, {0, 1, 0}}} {
		f, err := New(tableOf(t, points...).Spec())
		if err != nil {
			t.Fatal(err)
		}
		picture, shown := f.Pictures(3, f.Spec().Dim)[0], map[int]int{}
		const side = 300
		for i := range side * side {
			shown[picture.At((float64(i%side)+0.5)/side, (float64(i/side)+0.5)/side)]++
		}
		if shown[0] == 0 || shown[1] != shown[0] || shown[2] != shown[0] || shown[3] != 0 {
			t.Errorf("the picture of %v shows %v", points, shown)
		}
	}
}
