package mps

import (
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

// parse reads a record without its comment. A column that COLUMNS does not have is the last resort,
// since it would make sense of many a wrong reading.
func (p *parser) parse(text string, words []string) (record, error) {
	words, remark := p.cutRemark(words, 2)
	if err := p.checkNoProduct(words, remark); err != nil {
		return record{}, err
	}
	if remark != nil && !p.isInName(text) {
		text = withoutRemark(text, remark)
	}
	r, err := p.parseEither(text, words)
	if err == nil || p.section != "BOUNDS" {
		return r, err
	}
	fields, fits := cutFields(text)
	if p.fixed && fits && fields[4]+fields[5] == "" {
		return p.parseBound(fields[0], fields[1], fields[2], fields[3])
	}
	return p.parseBoundWords(words)
}

// isInName reports whether what looks like a comment is part of a fixed field, as in "COST $".
func (p *parser) isInName(text string) bool {
	fields, fits := cutFields(text)
	if !fits {
		return false
	}
	_, err := p.parseFields(fields)
	return err == nil
}

// parseEither reads a record by its words or by its columns. Most lines read the same both ways, and
// most others make sense in one way only. The rest follow the records before them.
func (p *parser) parseEither(text string, words []string) (record, error) {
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

// hasCardNumber reports whether the current line ends in a sequence number in columns 73 to 80.
func (p *parser) hasCardNumber() bool {
	text := strings.TrimRight(p.in.Text(), " ")
	return len(text) > cardWidth && len(text) <= cardWidth+8 && text[cardWidth-1] == ' '
}

// cutFields cuts text at the fixed columns, if it keeps to them. An editor counts columns in
// characters and printf counts them in bytes, so both are tried.
func cutFields(text string) (fields [6]string, fits bool) {
	fields, fits = cutColumns(text, false)
	if fits || !utf8.ValidString(text) {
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
