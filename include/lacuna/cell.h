/* The boundary-integral core on one cell. */
#ifndef LACUNA_CELL_H
#define LACUNA_CELL_H

#include <lacuna/base.h>

#endif
