// The kernels of the facet network.
#include "commit.cuh"
#include "propose.cuh"
