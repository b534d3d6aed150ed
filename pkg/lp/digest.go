package lp

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// MatrixDigest identifies p's coefficients and their places. It ignores names, costs, bounds, sides,
// zeros and the order of a row's terms, so all instances of one LP share it, in any file format.
func (p *Problem) MatrixDigest() string {
	hash := sha256.New()
	data := binary.LittleEndian.AppendUint64(nil, uint64(len(p.Columns)))
	var terms []Term
	for _, row := range p.Rows {
		terms = append(terms[:0], row.Terms...)
		slices.SortStableFunc(terms, func(a, b Term) int { return cmp.Compare(a.Column, b.Column) })
		for i, term := range terms {
			if i+1 < len(terms) && terms[i+1].Column == term.Column {
				terms[i+1].Value += term.Value
			} else if term.Value != 0 {
				data = binary.LittleEndian.AppendUint64(data, uint64(term.Column))
				data = binary.LittleEndian.AppendUint64(data, math.Float64bits(term.Value))
			}
		}
		hash.Write(binary.LittleEndian.AppendUint64(data, math.MaxUint64)) // no column has this number
		data = data[:0]
	}
	hash.Write(data)
	return hex.EncodeToString(hash.Sum(nil)[:8])
}

// MarshalText writes n as its kind and its index, such as upper_side:17.
func (n Number) MarshalText() ([]byte, error) { return fmt.Appendf(nil, "%v:%d", n.Kind, n.Index), nil }

// UnmarshalText is the inverse of MarshalText.
func (n *Number) UnmarshalText(text []byte) error {
	name, digits, _ := strings.Cut(string(text), ":")
	kind := slices.Index(numberKinds[:], name)
	index, err := strconv.Atoi(digits)
	if kind < 0 || err != nil || index < 0 {
		return fmt.Errorf("%q is no kind of number with an index, such as cost:0", text)
	}
	*n = Number{NumberKind(kind), index}
	return nil
}
