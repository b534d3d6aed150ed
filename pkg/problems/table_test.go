package problems

import (
	"bytes"
	"compress/gzip"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/cplex"
)

const plant = `Maximize
 3 x + 2 y + z + w
Subject To
 load: x + y + z + w = 6
 line: x - y <= 2
 least: y + 2 z >= 1
 band: -4 <= x - w <= 4
Bounds
 x <= 4
 y <= 3
 z <= 5
 w <= 2
End
`

func plantLP(t testing.TB) *lp.Problem {
	t.Helper()
	p, _, err := cplex.Read(strings.NewReader(plant), "plant.lp")
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func save(t testing.TB, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func open(t *testing.T, data string) *Instances {
	t.Helper()
	s, err := OpenTable(plantLP(t), save(t, "t", []byte(data)))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	return s
}

// arrowOf writes JSON rows with Arrow's own library, in batches of one row each.
func arrowOf(t testing.TB, stream bool, fields []arrow.Field, rows string, options ...ipc.Option) string {
	t.Helper()
	schema := arrow.NewSchema(fields, nil)
	record, _, err := array.RecordFromJSON(memory.DefaultAllocator, schema, strings.NewReader(rows))
	if err != nil {
		t.Fatal(err)
	}
	file, err := os.Create(filepath.Join(t.TempDir(), "t.arrow"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	options = append(options, ipc.WithSchema(schema))
	var w interface {
		Write(arrow.Record) error
		Close() error
	} = ipc.NewWriter(file, options...)
	if !stream {
		w, _ = ipc.NewFileWriter(file, options...)
	}
	for i := range record.NumRows() {
		if err := w.Write(record.NewSlice(i, i+1)); err != nil {
			t.Fatal(err)
		}
	}
	_ = w.Close()
	data, _ := os.ReadFile(file.Name())
	return string(data)
}

var sampleFields = []arrow.Field{
	{Name: "__index_level_0__", Type: arrow.BinaryTypes.String}, {Name: "cost:x", Type: arrow.PrimitiveTypes.Float32},
	{Name: "rhs:load", Type: arrow.PrimitiveTypes.Int16}, {Name: "upper:y", Type: arrow.PrimitiveTypes.Float64, Nullable: true},
}

const (
	sampleRows = `[{"__index_level_0__":"a","cost:x":1.5,"rhs:load":-5,"upper:y":2.25},{"__index_level_0__":"b","cost:x":-2,"rhs:load":7,"upper:y":1e30}]`
	sampleCSV  = "cost:x,rhs:load,upper:y\n1.5,-5,2.25\n-2,7,inf\n"
)

func TestEveryWayToSaveATableGivesTheSameInstances(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write([]byte(sampleCSV))
	_ = w.Close()
	digest := open(t, sampleCSV).Digest()
	for name, data := range map[string]string{
		"plain":      sampleCSV,
		"pandas":     ",cost:x,rhs:load,upper:y\n0,1.5,-5,2.25\n1,-2.0,7,inf\n",
		"excel":      "\ufeffsep=;\r\nLoads in May\r\nid;Cost:x;rhs:load;upper:y;\r\na;1,5;-5;2,25;\r\nb;-2;7;1E+30;\r\n;;;;\r\n",
		"numpy":      "# cost:x rhs:load upper:y\n1.5e+00 -5.0e+00 2.25\n-2 7 inf\n",
		"quoted":     "\"cost:x\", \"rhs:load\", \"upper:y\"\n\"1.5\",\"-5\",\"2.25\"\n-2,7,Infinity",
		"gzip":       packed.String(),
		"arrow":      arrowOf(t, false, sampleFields, sampleRows),
		"lz4":        arrowOf(t, false, sampleFields, sampleRows, ipc.WithLZ4()),
		"zstd":       arrowOf(t, false, sampleFields, sampleRows, ipc.WithZstd()),
		"ipc stream": arrowOf(t, true, sampleFields, sampleRows),
	} {
		t.Run(name, func(t *testing.T) {
			s := open(t, data)
			first, _ := s.Problem(0)
			last, _ := s.Problem(1)
			got := []float64{first.Columns[0].Cost, first.Rows[0].Lower, first.Rows[0].Upper, first.Columns[1].Upper, last.Columns[0].Cost, last.Columns[1].Upper}
			if want := []float64{1.5, -5, -5, 2.25, -2, math.Inf(1)}; !slices.Equal(got, want) || s.Len() != 2 || s.Digest() != digest || s.Warnings != nil {
				t.Errorf("%d instances with %v, the digest %s and the warnings %q", s.Len(), got, s.Digest(), s.Warnings)
			}
		})
	}
}

func TestABadTableIsRefusedWithItsPlace(t *testing.T) {
	whole := arrowOf(t, false, sampleFields, sampleRows)
	for data, want := range map[string]string{
		"":                                "is empty",
		"cost:x\n":                        "no instance",
		"1,2\n3,4\n":                      `line 1: "1,2" names no number`,
		"cost:x,cost:q\n1,2\n":            `line 1: column 2 ("cost:q"): the problem has no variable "q"`,
		"cost:x,price:y\n1,2\n":           `column 2 ("price:y"): a heading is`,
		"rhs:x\n1\n":                      `"x" is a variable`,
		"rhs:band\n1\n":                   "has 2 sides",
		"rhs:load,upper_side:load\n1,2\n": "the same number as column 1",
		"cost:x,cost:y\n1,2\n3,four\n":    `line 3, column 2: "four" is not a number (under cost:y)`,
		"cost:x,cost:y\n1,2\n,4\n":        "line 3, column 1: the cell is empty",
		"cost:x,cost:y\n#N/A,2\n1,2\n":    "line 2, column 1",
		"cost:x,cost:y\n1,nan\n":          "line 2, column 2",
		"cost:x,cost:y\n1\n":              "line 2: the row has 1 cell,",
		"cost:x,cost:y\n1,5,2,5\n":        "line 2, column 3",
		"cost:x\tcost:y\n1,250\t2\n":      "line 2, column 1",
		"cost:x;cost:y\n1,5;1.250\n":      "line 2, column 2",
		"id,cost:x\na,inf\n":              "line 2, column 2: cost:x cannot be +Inf",
		"upper:x\n-inf\n":                 "cannot be -Inf",
		"PAR1\x00\x00":                    "Parquet file, and instances are read from CSV or Arrow",
		whole[:len(whole)-9]:              "cut off",
		arrowOf(t, false, sampleFields, strings.Replace(sampleRows, "1e30", "null", 1)):                           "row 2 (instance 1), column 4: upper:y has no value",
		arrowOf(t, false, []arrow.Field{{Name: "cost:x", Type: arrow.BinaryTypes.String}}, `[{"cost:x": "one"}]`): "must hold float64",
	} {
		path := save(t, "t.csv", []byte(data))
		if _, err := OpenTable(plantLP(t), path); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), path) {
			t.Errorf("%.40q: %v, want %s", data, err, want)
		}
	}
}

func TestAnEmptyRowAmongTheInstancesIsToldOf(t *testing.T) {
	if s := open(t, "cost:x,cost:y\n1,2\n,\n3,4\n"); s.Len() != 2 || len(s.Warnings) != 1 || !strings.Contains(s.Warnings[0], "line 3") {
		t.Errorf("%d instances, and the warnings %q", s.Len(), s.Warnings)
	}
}

func TestALargeTableLeavesTheMemory(t *testing.T) {
	values := make([]float64, 3*heldBytes/8)
	for i := range values {
		values[i] = float64(i)
	}
	s, err := NewInstances(plantLP(t), []lp.Number{{Kind: lp.Cost}, {Kind: lp.Cost, Index: 1}, {Kind: lp.BothSides}}, values)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = s.Close() }()
	if held := cap(s.source.(*store).held); held > 0 {
		t.Errorf("%d bytes are held", held)
	}
	for _, i := range []int{s.Len() - 1, 0, s.Len() / 2} {
		if got, err := s.Slice(i, s.Len()).Values(nil, 0); err != nil || !slices.Equal(got, values[3*i:][:3]) {
			t.Errorf("instance %d is %v, %v", i, got, err)
		}
	}
}

func FuzzTable(f *testing.F) {
	for _, data := range []string{sampleCSV, "sep=;\nid;cost:x\na;1,5\n", arrowOf(f, false, sampleFields, sampleRows),
		arrowOf(f, true, sampleFields, sampleRows, ipc.WithLZ4()), arrowOf(f, false, sampleFields, sampleRows, ipc.WithZstd())} {
		f.Add([]byte(data))
	}
	base := plantLP(f)
	f.Fuzz(func(t *testing.T, data []byte) { checkAnyBytes(t, base, data) })
}

// checkAnyBytes wants an error, or instances that are valid problems.
func checkAnyBytes(t *testing.T, base *lp.Problem, data []byte) {
	fromArrow, _ := readArrow(base, bytes.NewReader(data), int64(len(data)))
	fromCSV, _ := readCSV(base, bytes.NewReader(data), "t")
	for _, s := range []*Instances{fromArrow, fromCSV} {
		if s == nil {
			continue
		}
		if p, err := s.Problem(s.Len() - 1); err != nil || p.Validate() != nil {
			t.Errorf("%q was read, but its last instance is %v, %v", data, p, err)
		}
		_ = s.Close()
	}
}

func TestNoDamagedByteOfAnArrowFileCrashesTheReader(t *testing.T) {
	base := plantLP(t)
	for _, whole := range []string{arrowOf(t, false, sampleFields, sampleRows), arrowOf(t, true, sampleFields, sampleRows, ipc.WithZstd())} {
		for i := range len(whole) {
			data := []byte(whole)
			data[i] ^= 0x7f
			checkAnyBytes(t, base, data)
		}
	}
}
