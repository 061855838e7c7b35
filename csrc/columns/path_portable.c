#include "kernels.h"

#include "field/vector_portable.h"

#include "path_kernels.h"
