package lp

import "testing"

func TestMatrixDigest(t *testing.T) {
	digest := func(columns int, rows ...[]Term) string {
		p := Problem{Columns: make([]Column, columns)}
		for i, terms := range rows {
			p.Rows = append(p.Rows, Row{Terms: terms, Upper: float64(len(terms) + i)})
		}
		return p.MatrixDigest()
	}
	want := digest(3, []Term{{0, 1}, {2, 3}}, []Term{{1, 5}})
	if got := digest(3, []Term{{2, 1}, {1, 0}, {0, 1}, {2, 2}}, []Term{{1, 5}}); got != want {
		t.Errorf("the same matrix has the digests %s and %s", got, want)
	}
	for change, got := range map[string]string{
		"a value":      digest(3, []Term{{0, 1}, {2, 3.0000001}}, []Term{{1, 5}}),
		"a term's row": digest(3, []Term{{0, 1}}, []Term{{2, 3}, {1, 5}}),
		"a column":     digest(4, []Term{{0, 1}, {2, 3}}, []Term{{1, 5}}),
		"an empty row": digest(3, []Term{{0, 1}, {2, 3}}, []Term{{1, 5}}, nil),
	} {
		if got == want {
			t.Errorf("%s does not change the digest", change)
		}
	}
}

func TestNumberAsText(t *testing.T) {
	var n Number
	text, _ := Number{UpperSide, 17}.MarshalText()
	if err := n.UnmarshalText(text); err != nil || string(text) != "upper_side:17" || n != (Number{UpperSide, 17}) {
		t.Errorf("%s is read as %v, with the error %v", text, n, err)
	}
	for _, bad := range []string{"", "cost", "cost:-1", "cost:x", "price:1"} {
		if n.UnmarshalText([]byte(bad)) == nil {
			t.Errorf("%q is read", bad)
		}
	}
}
