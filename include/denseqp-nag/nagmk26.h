/* nag.h declares everything. */
#include "nag.h"
