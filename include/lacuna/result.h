/* A solution: its summary, values, files and pictures. A result holds one mode after a solve, two after homogenizing
 * and one for each eigenvalue. */
#ifndef LACUNA_RESULT_H
#define LACUNA_RESULT_H

#include <lacuna/base.h>

LACUNA_API PetscErrorCode LacunaResultDestroy(LacunaResult *result);

/* The summary as a JSON object, the same on every rank. The result owns the text. */
LACUNA_API PetscErrorCode LacunaResultGetSummary(LacunaResult result, const char **json);
/* One number of the summary by its path, such as "energy", "flux.left" or "effective.0.1". */
LACUNA_API PetscErrorCode LacunaResultGetReal(LacunaResult result, const char *path, double *value);
/* Lists the computed quantities, such as "energy" and "flux", by an index from 0; *key is NULL past the last. There are
 * `rows` times `columns` values, by rows. Unless *labels is NULL it names each row, and a label with no value has NaN.
 * The result owns the arrays. */
LACUNA_API PetscErrorCode LacunaResultGetQuantity(LacunaResult result, PetscInt index, const char **key, PetscInt *rows,
                                                  PetscInt *columns, const double **values, const char *const **labels);

/* Sets an option of a result by its name without the dash, such as "mode" or "plot_field"; a NULL value withdraws it.
 * The mode, counted from 1, is the one that is probed, compared and plotted. Make the same calls on every rank. With a
 * NULL result it only checks the option, so that a mistake can be caught before a long solve. */
LACUNA_API PetscErrorCode LacunaResultSet(LacunaResult result, const char *name, const char *value);

/* Collective. Each rank passes its own points (x, y pairs) and gets u and, if asked, the gradient (pairs) at them;
 * both are NaN outside the domain. */
LACUNA_API PetscErrorCode LacunaResultProbe(LacunaResult result, PetscInt count, const double points[], double u[],
                                            double gradient[]);

/* The mesh that the result lives on, with any cuts that the solver made. The caller destroys its handle. */
LACUNA_API PetscErrorCode LacunaResultGetMesh(LacunaResult result, LacunaMesh *mesh);

/* Collective. Spaces `pointCount` points evenly along each connected piece of a label, for probing. Every rank gets
 * them all, as rows of x, y and the distance along the piece, and gives *rows to PetscFree. */
LACUNA_API PetscErrorCode LacunaMeshFollowLabel(LacunaMesh mesh, const char *label, PetscInt pointCount,
                                                PetscInt *pathCount, double **rows);

/* Collective. The L2 norm and H1 seminorm of u - exact. Give either an expression or a function. With a NULL result and
 * NULL outputs it only checks the expression. */
LACUNA_API PetscErrorCode LacunaResultCompare(LacunaResult result, const char *expression, LacunaFunction *function,
                                              void *context, double *l2, double *h1);
LACUNA_API PetscErrorCode LacunaResultCompareArrayFunction(LacunaResult result, LacunaArrayFunction *function,
                                                           void *context, double *l2, double *h1);

/* Collective. This rank's cells as triangles, as fine as the option resolution says. `samples` has x, y, u and the
 * gradient's two components for each point, and `corners` three points for each triangle, counter-clockwise. Cells
 * share no points. The caller gives both arrays to PetscFree. */
LACUNA_API PetscErrorCode LacunaResultTriangulate(LacunaResult result, PetscInt64 *pointCount, double **samples,
                                                  PetscInt64 *triangleCount, PetscInt64 **corners);

/* Collective. Saving writes FILE.h5, and FILE.xdmf beside it. */
LACUNA_API PetscErrorCode LacunaResultSave(LacunaResult result, const char *path);
LACUNA_API PetscErrorCode LacunaResultLoad(MPI_Comm comm, const char *path, LacunaResult *result);

/* Collective. Writes a picture as .png, .pdf or .svg. `field` is "regions", "labels" or "partition", and `size` is as
 * for plot_size; either may be NULL. LacunaMeshSet takes the plot_ options that apply to a mesh. After
 * LacunaMeshLoad has refused the outlines of a drawing, LacunaMeshPlot draws them with the faults marked. */
LACUNA_API PetscErrorCode LacunaResultPlot(LacunaResult result, const char *path);
LACUNA_API PetscErrorCode LacunaMeshPlot(LacunaMesh mesh, const char *field, const char *size, const char *path);

#endif
