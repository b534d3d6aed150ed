package lpfile

import (
	"bytes"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/surfmove/surfmove/internal/files/textfile"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/cplex"
	"github.com/surfmove/surfmove/pkg/lp/mps"
	"github.com/surfmove/surfmove/pkg/lp/mtx"
)

// format is one way to store a problem.
type format struct {
	// extension ends a file's name, before any .gz or .bz2.
	extension string
	// firstLine matches the first line that is not blank. It is nil where only the name can tell.
	firstLine *regexp.Regexp
	// read is given the open file and its path.
	read func(r io.Reader, path string) (p *lp.Problem, warnings []string, err error)
}

// formats lists them all. The first also takes the files that none claims.
var formats = []format{
	{".mps", regexp.MustCompile(`(?i)^([*#]|(NAME|ROWS|OBJSENSE?|OBJNAME)\b)`), mps.Read},
	{".lp", regexp.MustCompile(`(?i)^(\\|/[*/]|(max|min)(imi[sz]e|imum)?\b)`), cplex.Read},
	{".mtx", nil, func(_ io.Reader, path string) (*lp.Problem, []string, error) { return mtx.Read(path) }},
}

// Extensions returns the endings of the formats' files, before any .gz or .bz2.
func Extensions() (endings []string) {
	for _, f := range formats {
		endings = append(endings, f.extension)
	}
	return endings
}

func extension(path string) string {
	return strings.ToLower(filepath.Ext(textfile.TrimCompressed(path)))
}

// detect chooses by the first line where that tells, since files get renamed and pipes have no name.
// The reader that it returns gives r from its beginning.
func detect(r io.Reader, path string) (format, io.Reader) {
	byName := formats[max(0, slices.IndexFunc(formats, func(f format) bool { return f.extension == extension(path) }))]
	if byName.firstLine == nil {
		return byName, r
	}
	const maxHead = 1 << 20
	var head bytes.Buffer
	in := textfile.NewScanner(io.TeeReader(io.LimitReader(r, maxHead), &head), path)
	in.Scan() // the format's reader meets any error again, and reports it
	whole, line := io.MultiReader(&head, r), strings.TrimSpace(in.Text())
	for _, f := range append([]format{byName}, formats...) {
		if f.firstLine != nil && f.firstLine.MatchString(line) {
			return f, whole
		}
	}
	return byName, whole
}
