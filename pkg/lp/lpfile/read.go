package lpfile

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/surfmove/surfmove/internal/files/textfile"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/internal/reading"
)

// Read reads the problem at path. It is MTX if the name ends in .mtx, before any .gz or .bz2, and
// otherwise MPS or CPLEX LP, as its first line shows. Errors and warnings name the file and, where
// there is one, the line. A problem without a name gets the file's.
func Read(path string) (p *lp.Problem, warnings []string, err error) {
	file, err := open(path)
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = file.Close() }()
	format, text := detect(file, path)
	p, warnings, err = format.read(text, path)
	if err != nil {
		return nil, nil, reading.Explain(path, err)
	}
	if p.Name == "" {
		base := filepath.Base(textfile.TrimCompressed(path))
		p.Name = strings.TrimSuffix(base, filepath.Ext(base))
	}
	return p, warnings, nil
}

func open(path string) (*os.File, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s is a folder, and a file is needed", path)
	}
	file, err := os.Open(path)
	return file, reading.Explain(path, err)
}
