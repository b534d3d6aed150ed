/* Stands for cublasLt. */
__declspec(dllexport) int inner(void) { return 42; }
