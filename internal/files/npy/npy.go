// Package npy reads and writes matrices in NumPy's .npy format.
package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Magic begins every file.
const Magic = "\x93NUMPY"

// maxHeader is far above the 128 bytes of a matrix's header.
const maxHeader = 1 << 16

var (
	typePattern    = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|])(f[48]|[iu][1248])['"]`)
	shapePattern   = regexp.MustCompile(`['"]shape['"]\s*:\s*(\([^()]*\))`)
	matrixPattern  = regexp.MustCompile(`^\(\s*(\d+)L?\s*,\s*(\d+)L?[\s,]*\)$`)
	fortranPattern = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)

	errCutOff = errors.New("the .npy file is cut off")
)

// Read returns the values of a matrix of real numbers, row by row. It refuses more than limit of them.
func Read(r io.Reader, limit int) (values []float64, columns int, err error) {
	header, err := readHeader(r)
	if err != nil {
		return nil, 0, err
	}
	shape, fortran, dtype := shapePattern.FindStringSubmatch(header), fortranPattern.FindStringSubmatch(header), typePattern.FindStringSubmatch(header)
	if shape == nil || fortran == nil {
		return nil, 0, errors.New("the header of the .npy file is damaged")
	}
	if dtype == nil {
		return nil, 0, errors.New("the array holds neither float32, float64 nor integers: convert it with astype(float)")
	}
	sides := matrixPattern.FindStringSubmatch(shape[1])
	if sides == nil {
		return nil, 0, fmt.Errorf("the array has the shape %.60q, and must have two axes: rows and columns", shape[1])
	}
	rows, _ := strconv.Atoi(sides[1]) // too many digits give the largest int
	columns, _ = strconv.Atoi(sides[2])
	if float64(rows)*float64(columns) > float64(limit) {
		return nil, 0, fmt.Errorf("the array has the shape %.60s, and the limit is %d numbers", shape[1], limit)
	}
	kind, size := dtype[2][0], int(dtype[2][1]-'0')
	data := make([]byte, rows*columns*size)
	if err := fill(r, data); err != nil {
		return nil, 0, err
	}
	if fill(r, make([]byte, 1)) == nil {
		return nil, 0, errors.New("the .npy file goes on after its array: save one array to a file")
	}
	values = make([]float64, rows*columns)
	for i := range values {
		at := i
		if fortran[1] == "True" {
			at = i%columns*rows + i/columns
		}
		values[i] = number(data[at*size:][:size], kind, dtype[1] == ">")
	}
	return values, columns, nil
}

func fill(r io.Reader, dst []byte) error {
	_, err := io.ReadFull(r, dst)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errCutOff
	}
	return err
}

func readHeader(r io.Reader) (string, error) {
	start := make([]byte, len(Magic)+2)
	if err := fill(r, start); err != nil {
		return "", err
	}
	version := start[len(Magic)]
	if string(start[:len(Magic)]) != Magic || version < 1 || version > 3 {
		return "", errors.New("this is no .npy file of version 1, 2 or 3")
	}
	length := make([]byte, 2*min(version, 2))
	if err := fill(r, length); err != nil {
		return "", err
	}
	size := number(length, 'u', false)
	if size > maxHeader {
		return "", fmt.Errorf("the header of the .npy file is longer than %d bytes", maxHeader)
	}
	header := make([]byte, int(size))
	err := fill(r, header)
	return string(header), err
}

// number decodes a value whose kind is NumPy's f, i or u.
func number(data []byte, kind byte, bigEndian bool) float64 {
	var bits uint64
	for i := range data {
		if !bigEndian {
			i = len(data) - 1 - i
		}
		bits = bits<<8 | uint64(data[i])
	}
	unused := 64 - 8*len(data)
	switch {
	case kind == 'u':
		return float64(bits)
	case kind == 'i':
		return float64(int64(bits<<unused) >> unused)
	case len(data) == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// Write writes the values, given row by row, as a float64 matrix.
func Write(w io.Writer, values []float64, columns int) error {
	const dataStart = 128
	header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%d, %d), }", len(values)/columns, columns)
	start := binary.LittleEndian.AppendUint16([]byte(Magic+"\x01\x00"), uint16(dataStart-len(Magic)-4))
	_, err := fmt.Fprintf(w, "%s%s%s\n", start, header, strings.Repeat(" ", dataStart-len(start)-len(header)-1))
	if err != nil {
		return err
	}
	return binary.Write(w, binary.LittleEndian, values)
}
