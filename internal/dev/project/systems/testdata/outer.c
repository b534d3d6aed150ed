/* Stands for cuBLAS, which needs a library that lies beside it. */
__declspec(dllimport) int inner(void);
__declspec(dllexport) int outer(void) { return inner(); }
