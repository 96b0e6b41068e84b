/* For programs that name this folder. */
#include "../nag.h"
