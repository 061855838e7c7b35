#include "vector_portable.h"

#include "path_kernels.h"
