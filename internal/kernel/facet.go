package kernel

// FacetKernels are the kernels that only the facet network uses.
type FacetKernels interface{}
