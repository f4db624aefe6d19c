/* Each text fits on a screen of 24 lines of 80 columns. */
#include "job.h"

#include "console.h"

#define DISCS                                                                                                          \
  "  -discs holes|inclusions  -box X0,Y0,X1,Y1  -radius_scale S   for disc lists\n"                                    \
  "  -size NX,NY -radius R -jitter J -seed S                      for pegboard\n"                                      \
  "  -size COUNT -fraction F -gap G -seed S                       for random\n"
#define INPUTS "INPUT: mesh (.json .h5 .msh .off .obj), discs (.csv .txt), case (.yaml),\n  pegboard or random.\n"
#define CONDITIONS "  -dirichlet G  -neumann G  -robin H -ambient U   or -dirichlet_LABEL G, ...\n"
#define QUADRATURE "  -quadrature_tol T   -quadrature kress -kress_n N -kress_sigma S\n"
#define PROBES "  -probe X,Y[,X,Y...]  -probe_file CSV   u and its gradient at points\n"
#define FILES "  -output FILE.h5 (and .xdmf)  -plot FILE.png  -summary FILE.json or -\n"
#define PICTURES                                                                                                       \
  "  -plot_field u|gradient|regions|labels|partition|degree  -plot_size W[,H]\n"                                       \
  "  -resolution N|auto|none                of the triangles in FILE.xdmf\n"
#define PETSC "PETSc's options work too: -ksp_type, -pc_type, -log_view, -nystrom_ksp_type, ...\n"

static const char general[] = "Lacuna solves -div(a grad u) + c u = f on cells with curved edges and holes.\n"
                              "usage: [mpirun -n R] lacuna COMMAND INPUT [options]\n"
                              "  solve        the solution, its energy and its fluxes\n"
                              "  homogenize   the effective diffusion tensor of a periodic cell\n"
                              "  eigen        the smallest eigenvalues\n"
                              "  mesh         check, describe, convert or draw a mesh\n"
                              "  view         probe, plot or export a stored result\n" INPUTS "Main options:\n"
                              "  -diffusion A  -reaction C  -source F            or -source_REGION F, ...\n" CONDITIONS
                              "  -tol T (1e-6) or -degree P (1..12)     -discs holes|inclusions\n" PROBES FILES PETSC
                              "Example: lacuna solve pegboard -size 4,4 -source 1 -dirichlet 0 -plot u.png\n"
                              "More: lacuna COMMAND -help, lacuna -version, and docs/options.md.\n"
                              "Exit status: 0 done, 2 bad input, 3 accuracy not reached, 1 anything else.\n";

static const char solve[] =
    "usage: lacuna solve INPUT [options]     solves -div(a grad u) + c u = f\n" INPUTS DISCS
    "Equation (F, G, H and U are expressions in x and y; the default is no flux):\n"
    "  -diffusion A|XX,XY,YY  -reaction C  -source F   or -source_REGION F, ...\n" CONDITIONS "  -periodic x|y|x,y\n"
    "Accuracy:\n"
    "  -tol T (1e-6) bounds the squared relative energy-norm error, or\n"
    "  -degree P (1..12) fixes the space      -reuse_cells 0|1\n" QUADRATURE "Output:\n" PROBES
    "  -exact U                               L2 and H1 errors\n" FILES PICTURES
    "  -stiffness_view V  -mass_view V  -load_view V   to a PETSc viewer\n" PETSC;

static const char homogenize[] = "usage: lacuna homogenize INPUT [options]\n"
                                 "The effective diffusion tensor of a cell that is periodic in x and y.\n" INPUTS DISCS
                                 "  -diffusion A|XX,XY,YY                  or -diffusion_REGION A\n"
                                 "  -tol T (1e-6) or -degree P (1..12)\n" QUADRATURE FILES PICTURES PROBES
                                 "  -mode 1|2                              mean gradient along x or y\n" PETSC
                                 "Example: lacuna homogenize fibres.csv -discs inclusions -diffusion_inclusions 10\n";

static const char eigen[] =
    "usage: lacuna eigen INPUT -count K -degree P [options]\n"
    "The K smallest eigenvalues of -div(a grad u) + c u, with zero boundary data.\n" INPUTS DISCS
    "  -diffusion A|XX,XY,YY  -reaction C     or -diffusion_REGION A, ...\n"
    "  -dirichlet 0  -robin H                 or -dirichlet_LABEL 0, ...\n"
    "  -periodic x|y|x,y\n" QUADRATURE FILES PICTURES PROBES
    "  -mode M                                the one to probe and plot, from 1\n"
    "SLEPc's and PETSc's options work too: -eps_type, -eps_monitor, -log_view, ...\n"
    "Example: lacuna eigen pegboard -size 4,4 -dirichlet 0 -degree 6 -count 4\n";

static const char mesh[] =
    "usage: lacuna mesh INPUT [options]      checks and describes a mesh\n" INPUTS DISCS "  -periodic x|y|x,y\n"
    "  -output FILE.json|FILE.h5              converts it\n"
    "  -plot FILE.png  -plot_field regions|labels|partition  -plot_size W[,H]\n"
    "  -summary FILE.json or -\n"
    "Example: lacuna mesh plate.msh -output plate.h5 -plot plate.png\n";

static const char view[] = "usage: lacuna view RESULT.h5 [options]\n"
                           "Probes, plots or exports what -output stored, without solving again.\n" PROBES
                           "  -exact U                               L2 and H1 errors\n" FILES PICTURES
                           "  -mode M                                of an eigen or homogenize result\n"
                           "Example: lacuna view plate.h5 -probe 0.5,0.5 -plot u.png -plot_field gradient\n";

PetscErrorCode HelpPrint(Command command) {
  static const char *const texts[] = {[NO_COMMAND] = general, [SOLVE] = solve, [HOMOGENIZE] = homogenize,
                                      [EIGEN] = eigen,        [MESH] = mesh,   [VIEW] = view};
  return ConsoleDeliver(texts[command]);
}
