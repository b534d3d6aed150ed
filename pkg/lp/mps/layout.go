package mps

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// cardWidth is where a punched card's sequence number begins.
const cardWidth = 72

// fixedFields are the columns of the fixed format's six fields, from 0. Numbers may run on into
// the gap after their field, as many programs let them.
var fixedFields = [6]struct{ from, to int }{{1, 3}, {4, 12}, {14, 22}, {24, 38}, {39, 47}, {49, cardWidth}}

// layout is what the records so far have shown about the file's format.
type layout struct {
	free  bool // one did not keep to the fixed columns
	fixed bool // one made sense only in the fixed columns
}

// parse reads a record by its words or by its columns. Most lines read the same both ways, and
// most others make sense in one way only. The rest follow the records before them.
func (p *parser) parse(text string, words []string) (record, error) {
	words = p.trimRemark(words)
	if p.free && !p.fixed {
		return p.parseWords(words)
	}
	fields, fits := cutFields(text)
	if !fits {
		p.free = true
		return p.parseWords(words)
	}
	byWords, wordsErr := p.parseWords(words)
	if wordsErr == nil && !p.fixed {
		return byWords, nil
	}
	byColumns, err := p.parseFields(fields)
	switch {
	case err == nil:
		p.fixed = true
		return byColumns, nil
	case wordsErr == nil:
		return byWords, nil
	case p.fixed:
		return record{}, err
	}
	return record{}, wordsErr
}

// isRemark reports whether word begins a comment at the end of a line.
func (p *parser) isRemark(word string) bool {
	if word == "" || word[0] != '$' && word != "*" {
		return false
	}
	_, isRow := p.rowIndex[word]
	_, isColumn := p.columnIndex[word]
	return !isRow && !isColumn
}

// trimRemark drops a comment, which can begin at the third word.
func (p *parser) trimRemark(words []string) []string {
	if len(words) > 2 {
		if i := slices.IndexFunc(words[2:], p.isRemark); i >= 0 {
			return words[:2+i]
		}
	}
	return words
}

// hasCardNumber reports whether the current line ends in a sequence number in columns 73 to 80.
func (p *parser) hasCardNumber() bool {
	text := strings.TrimRight(p.in.Text(), " ")
	return len(text) > cardWidth && len(text) <= cardWidth+8 && text[cardWidth-1] == ' '
}

// cutFields cuts text at the fixed columns, if it keeps to them. An editor counts columns in
// characters and printf counts them in bytes, so both are tried.
func cutFields(text string) (fields [6]string, fits bool) {
	if fields, fits = cutColumns(text, false); fits || !utf8.ValidString(text) {
		return fields, fits
	}
	return cutColumns(text, true)
}

func cutColumns(text string, inRunes bool) (fields [6]string, fits bool) {
	const tabStop = 8
	var spans [6]struct{ from, to int }
	field := 0
	for at, column, size := 0, 0, 0; at < len(text) && column < cardWidth; at += size {
		r := rune(text[at])
		size = 1
		if inRunes {
			r, size = utf8.DecodeRuneInString(text[at:])
		}
		if r == '\t' {
			column += tabStop - column%tabStop
			continue
		}
		if r != ' ' {
			for column >= fixedFields[field].to {
				field++
			}
			isNew := spans[field].to == 0
			if r == '$' && isNew && at > 0 && text[at-1] == ' ' && strings.HasPrefix(text[at:], "$ ") {
				break
			}
			if column < fixedFields[field].from || column == cardWidth-1 {
				return fields, false
			}
			if isNew {
				spans[field].from = at
			}
			spans[field].to = at + size
		}
		column++
	}
	for i, s := range spans {
		fields[i] = text[s.from:s.to]
	}
	return fields, true
}
