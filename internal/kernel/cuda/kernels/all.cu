// The one module that the driver loads.
#include "commit.cuh"
#include "dense.cuh"
#include "propose.cuh"
