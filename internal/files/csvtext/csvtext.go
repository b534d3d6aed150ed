// Package csvtext keeps users' text from being run as a formula by a spreadsheet.
package csvtext

import "strings"

// Cell returns s, behind an apostrophe if a spreadsheet would take it for a formula.
func Cell(s string) string {
	if trimmed := strings.TrimLeft(s, " "); trimmed != "" && strings.ContainsRune("=+-@\t\r\n", rune(trimmed[0])) {
		return "'" + s
	}
	return s
}
