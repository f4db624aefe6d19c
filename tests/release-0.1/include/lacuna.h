/* Lacuna: finite elements on planar meshes whose cells have curved edges and holes. */
#ifndef LACUNA_H
#define LACUNA_H

#include <lacuna/base.h>
#include <lacuna/cell.h>
#include <lacuna/files.h>
#include <lacuna/mesh.h>
#include <lacuna/problem.h>
#include <lacuna/result.h>

#endif
