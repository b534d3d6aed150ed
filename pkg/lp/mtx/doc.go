// Package mtx reads linear programs that are stored as five Matrix Market files. NAME.mtx with
// NAME_b.mtx, NAME_c.mtx, NAME_lo.mtx and NAME_hi.mtx beside it means
//
//	minimise c·x subject to Ax = b and lo ≤ x ≤ hi.
//
// This is the layout of L. B. Sokolinsky's Set-of-LP-Problems, whose files have no banner.
//
// Give [Read] the matrix's file, and it finds the others. It turns slack columns back into
// inequalities, since they would change the angles that the method walks by. A pattern such as *.mtx
// also matches the vectors' files: skip those that give [ErrCompanion].
package mtx
