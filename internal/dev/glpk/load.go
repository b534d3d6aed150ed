//go:build linux || darwin

package glpk

import (
	"runtime"

	"github.com/ebitengine/purego"
)

func load() error {
	name := "libglpk.so.40"
	if runtime.GOOS == "darwin" {
		name = "libglpk.40.dylib"
	}
	library, err := purego.Dlopen(name, purego.RTLD_NOW)
	if err != nil {
		return err
	}
	for symbol, function := range map[string]any{
		"glp_create_prob": &c.create, "glp_delete_prob": &c.destroy, "glp_term_out": &c.terminal,
		"glp_set_obj_dir": &c.direction, "glp_add_rows": &c.addRows, "glp_add_cols": &c.addColumns,
		"glp_set_row_bnds": &c.rowBounds, "glp_set_col_bnds": &c.columnBounds, "glp_set_obj_coef": &c.cost,
		"glp_set_mat_row": &c.row, "glp_scale_prob": &c.scale, "glp_adv_basis": &c.crash,
		"glp_init_smcp": &c.defaults, "glp_simplex": &c.simplex, "glp_exact": &c.exact,
		"glp_get_status": &c.status, "glp_get_obj_val": &c.objective,
	} {
		purego.RegisterLibFunc(function, library, symbol)
	}
	return nil
}
