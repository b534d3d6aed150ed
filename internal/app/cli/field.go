package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/pkg/field"
)

const orPointsFile = "a CSV or .npy file of points"

// pointsFile returns the value of --field if that names a file, and otherwise "". A file with the name of a kind is ./star.
func pointsFile(value string) string {
	if slices.Contains(field.Kinds(), field.Kind(value)) || !exists(value) && !strings.ContainsAny(value, `./\`) {
		return ""
	}
	return value
}

// readField returns the kind that a flag's value names, or the custom field with the points in its file.
func readField(cmd *cobra.Command, flag, value string) (field.Spec, error) {
	if pointsFile(value) != "" {
		table, warnings, err := field.ReadTable(value)
		warn(cmd, warnings...)
		if err != nil {
			return field.Spec{}, fmt.Errorf("--%s: %w", flag, err)
		}
		return table.Spec(), nil
	}
	kind := field.Kind(value)
	if kind == field.Custom {
		return field.Spec{}, usagef("--%s: for a custom field, name %s", flag, orPointsFile)
	}
	if err := kind.Validate(); err != nil {
		return field.Spec{}, fmt.Errorf("--%s: %w, or name %s", flag, err, orPointsFile)
	}
	return field.Spec{Kind: kind}, nil
}
