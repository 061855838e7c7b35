#include "kernels.h"

#ifdef __x86_64__
#include "field/vector_vpclmul.h"

#include "path_kernels.h"
#endif
