// Package lpfile reads a linear program, or a start point for it, from a file in any supported
// format.
package lpfile

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/surfmove/surfmove/internal/textfile"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/mps"
	"github.com/surfmove/surfmove/pkg/lp/mtx"
)

// Read reads the problem at path: with [mtx.Read] if the name ends in .mtx, before any .gz or .bz2,
// and otherwise with [mps.Read]. Errors and warnings name the file and, where there is one, the line.
// A problem without a name gets the file's.
func Read(path string) (p *lp.Problem, warnings []string, err error) {
	file, err := open(path)
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = file.Close() }()
	if isMTX(path) {
		return mtx.Read(path)
	}
	p, warnings, err = mps.Read(file, path)
	if err == nil && p.Name == "" {
		base := filepath.Base(textfile.TrimCompressed(path))
		p.Name = strings.TrimSuffix(base, filepath.Ext(base))
	}
	return p, warnings, err
}

func isMTX(path string) bool {
	return strings.EqualFold(filepath.Ext(textfile.TrimCompressed(path)), ".mtx")
}

func open(path string) (*os.File, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s is a folder, and a file is needed", path)
	}
	return os.Open(path)
}
