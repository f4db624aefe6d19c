#include "options/table.h"

#include <math.h>
#include <stddef.h>

/* clang-format off */
#define FROM_TO(least, most) .range = {least, most, false, false}
#define FROM_BELOW(least, most) .range = {least, most, false, true}
#define BETWEEN(least, most) .range = {least, most, true, true}
#define LONGEST 1e100 /* products of three lengths must not overflow */

enum { GENERATORS = INPUT_PEGBOARD | INPUT_RANDOM, DISCS = INPUT_LIST | GENERATORS };
enum { LOADED = INPUT_MESH | INPUT_DRAWING | DISCS };

/* Help lists the options in this order. */
const OptionRow optionTable[] = {
  /* Any geometry */
  {"periodic", OWNER_MESH, VALUE_TEXT, "x|y|x,y", "Joins opposite sides of the box.", .initial = "none"},
  {"scale", OWNER_MESH, VALUE_REAL, "S", "Multiplies the file's coordinates; other options are in the new units.",
   .initial = "1", BETWEEN(0, LONGEST), .inputs = LOADED, .synonyms = "unit units"},
  {"region", OWNER_MESH, VALUE_POINTS, "X,Y[,X,Y...]", "Names the faces that hold the points; -region_hole empties them.",
   .suffix = SUFFIX_NEW_NAME, .inputs = LOADED},
  {"loop", OWNER_MESH, VALUE_POINTS, "X,Y[,X,Y...]", "Labels the hole round each point, or else the nearest loop.",
   .suffix = SUFFIX_NEW_NAME, .inputs = LOADED},
  {"label", OWNER_MESH, VALUE_TEXT, "CONDITION", "Labels the boundary where an expression in x and y is not 0.",
   .suffix = SUFFIX_NEW_NAME, .inputs = LOADED},
  {"remesh", OWNER_MESH, VALUE_FLAG, NULL, "Forgets a mesh's unlabelled edges inside each region, and cuts it anew.",
   .inputs = LOADED},

  /* Drawings */
  {"layers", OWNER_MESH, VALUE_TEXT, "A,B", "Reads only these layers of a drawing, or groups of an SVG file.",
   .inputs = INPUT_DRAWING | INPUT_LIST, .synonyms = "layer"},
  {"fill", OWNER_MESH, VALUE_CHOICE, NULL, "Fills a drawing's closed outlines but for their holes, or every face.",
   .initial = "outlines", .choices = "outlines all", .inputs = INPUT_DRAWING | INPUT_LIST},
  {"labels", OWNER_MESH, VALUE_CHOICE, NULL, "Labels a drawing's edges by where they are, or by their layers.",
   .initial = "places", .choices = "places layers", .inputs = INPUT_DRAWING | INPUT_LIST},
  {"join", OWNER_MESH, VALUE_REAL, "D", "Closes gaps up to D in a drawing; by default 1e-4 of its diagonal.",
   FROM_BELOW(0, LONGEST), .inputs = INPUT_DRAWING | INPUT_LIST, .synonyms = "snap"},

  /* Lists of shapes */
  {"discs", OWNER_MESH, VALUE_CHOICE, NULL, "What the discs of a list or a generator are.",
   .choices = "holes inclusions", .initial = "holes", .inputs = DISCS, .prominent = true},
  {"box", OWNER_MESH, VALUE_BOX, "X0,Y0,X1,Y1", "The rectangle around the discs.",
   .initial = "0,0,1,1", .inputs = INPUT_LIST | INPUT_RANDOM},
  {"outline", OWNER_MESH, VALUE_INPUT_PATH, "FILE", "A drawing that stands in place of a list's box.",
   .inputs = INPUT_LIST},
  {"overlap", OWNER_MESH, VALUE_CHOICE, NULL, "Refuses shapes of a list that overlap, or takes their union.",
   .choices = "refuse merge", .initial = "refuse", .inputs = INPUT_LIST},
  {"radius_scale", OWNER_MESH, VALUE_REAL, "S", "Multiplies every radius.",
   .initial = "1", BETWEEN(0, LONGEST), .inputs = DISCS, .rare = true},

  /* Generators */
  {"size", OWNER_MESH, VALUE_REALS, "N[,NY]", "The tiles of a pegboard each way, or the number of random discs.",
   .inputs = GENERATORS},
  {"radius", OWNER_MESH, VALUE_REAL, "R", "The radius in a pegboard, in tile sides, or in a list that has none.",
   .initial = "0.25", FROM_BELOW(0, LONGEST), .inputs = INPUT_LIST | INPUT_PEGBOARD},
  {"jitter", OWNER_MESH, VALUE_REAL, "J", "How far the corners of a pegboard move at random, in tile sides.",
   .initial = "0", FROM_BELOW(0, LONGEST), .inputs = INPUT_PEGBOARD, .rare = true},
  {"seed", OWNER_MESH, VALUE_TEXT, "S", "The seed of a generator: a whole number, 0 or more.",
   .initial = "1", .inputs = GENERATORS, .rare = true},
  {"fraction", OWNER_MESH, VALUE_REAL, "F", "The part of the box that random discs cover.",
   BETWEEN(0, 1), .inputs = INPUT_RANDOM},
  {"gap", OWNER_MESH, VALUE_REAL, "G", "The least gap between random discs, in mean radii.",
   FROM_BELOW(0, LONGEST), .inputs = INPUT_RANDOM, .rare = true},
  {"packing", OWNER_MESH, VALUE_CHOICE, NULL, "Places random discs on one rank, or on all; a seed gives other discs in each.",
   .choices = "serial parallel", .initial = "serial", .inputs = INPUT_RANDOM, .rare = true},

  /* Materials */
  {"diffusion", OWNER_PROBLEM, VALUE_TENSOR, "A|XX,XY,YY", "The coefficient a: positive, or a positive definite tensor.",
   .initial = "1", .suffix = SUFFIX_REGION, .prominent = true,
   .synonyms = "conductivity permittivity permeability diffusivity transmissivity kappa k"},
  {"reaction", OWNER_PROBLEM, VALUE_FIELD, "C", "The coefficient c.",
   .initial = "0", FROM_TO(0, INFINITY), .suffix = SUFFIX_REGION, .prominent = true, .synonyms = "absorption decay"},
  {"source", OWNER_PROBLEM, VALUE_FIELD, "F", "The right-hand side f.",
   .initial = "0", .suffix = SUFFIX_REGION, .prominent = true, .synonyms = "rhs f load forcing"},
  {"axisymmetric", OWNER_PROBLEM, VALUE_FLAG, NULL, "The body turns about the y axis, and x is the radius.",
   .synonyms = "axisymmetry cylindrical revolve"},

  /* Conditions */
  {"dirichlet", OWNER_PROBLEM, VALUE_FIELD, "G", "The condition u = G.",
   .suffix = SUFFIX_LABEL, .group = "condition", .prominent = true, .synonyms = "temperature voltage fixed bc"},
  {"neumann", OWNER_PROBLEM, VALUE_FIELD, "G", "The condition a du/dn = G. An edge with no condition has no flux.",
   .suffix = SUFFIX_LABEL, .group = "condition", .prominent = true, .synonyms = "flux"},
  {"robin", OWNER_PROBLEM, VALUE_FIELD, "H", "The condition a du/dn = H (U - u), where U is -ambient.",
   FROM_TO(0, INFINITY), .suffix = SUFFIX_LABEL, .group = "condition", .prominent = true, .synonyms = "convection htc"},
  {"ambient", OWNER_PROBLEM, VALUE_FIELD, "U", "The value outside a Robin condition.",
   .initial = "0", .suffix = SUFFIX_LABEL, .prominent = true},
  {"conductor", OWNER_PROBLEM, VALUE_REAL, "Q", "Each connected piece of the label has one unknown u, and the flux Q.",
   .suffix = SUFFIX_LABEL, .group = "condition", .synonyms = "floating charge equipotential"},
  {"resistance", OWNER_PROBLEM, VALUE_REAL, "R", "Across the label's interior edges, u drops by R times the flux.",
   FROM_TO(0, INFINITY), .suffix = SUFFIX_LABEL, .synonyms = "contact kapitza"},

  /* Single commands */
  {"terminals", OWNER_PROBLEM, VALUE_TEXT, "A,B,...", "The labels that are the terminals, in the order of the matrix.",
   .commands = "conductance", .required = true, .synonyms = "electrodes ports"},
  {"count", OWNER_PROBLEM, VALUE_WHOLE, "K", "The number of eigenvalues.",
   FROM_TO(1, 10000), .commands = "eigen", .required = true, .synonyms = "nev modes"},

  /* Accuracy */
  {"tol", OWNER_PROBLEM, VALUE_REAL, "T", "The aim for the squared energy-norm error, relative to the energy.",
   .initial = "1e-6", BETWEEN(0, 1), .group = "accuracy", .prominent = true, .synonyms = "tolerance accuracy rtol"},
  {"digits", OWNER_PROBLEM, VALUE_WHOLE, "D", "Instead of -tol: every number reported has this many right digits.",
   FROM_TO(1, 12), .group = "accuracy", .prominent = true, .synonyms = "precision"},
  {"degree", OWNER_PROBLEM, VALUE_WHOLE, "P", "Instead of -tol: the space of this degree on every cell.",
   FROM_TO(1, 12), .group = "accuracy", .prominent = true, .synonyms = "order p"},
  {"quadrature_tol", OWNER_PROBLEM, VALUE_REAL, "T", "The relative error in the energy that quadrature may add.",
   BETWEEN(0, 1), .rare = true},
  {"quadrature", OWNER_PROBLEM, VALUE_CHOICE, NULL, "The rule on the edges of a cell.",
   .choices = "auto kress", .initial = "auto", .rare = true},
  {"kress_n", OWNER_PROBLEM, VALUE_WHOLE, "N", "Kress's rule has 2N nodes on each edge.",
   .initial = "32", FROM_TO(2, 4096), .rare = true},
  {"kress_sigma", OWNER_PROBLEM, VALUE_REAL, "S", "The exponent that grades Kress's rule.",
   .initial = "7", FROM_TO(2, 20), .rare = true},
  {"reuse_cells", OWNER_PROBLEM, VALUE_SWITCH, "0|1", "Whether congruent cells share their matrices.",
   .initial = "1", .rare = true},

  /* Values */
  {"probe", OWNER_CALLER, VALUE_POINTS, "X,Y[,X,Y...]", "Reports u and its gradient at these points.",
   .prominent = true, .synonyms = "point points"},
  {"probe_file", OWNER_CALLER, VALUE_INPUT_PATH, "CSV", "Probes at the points of a table.",
   .synonyms = "probes"},
  {"probe_line", OWNER_CALLER, VALUE_POINTS, "X0,Y0,X1,Y1", "Probes at even steps along a line; more points bend it.",
   .synonyms = "line profile cutline"},
  {"probe_label", OWNER_CALLER, VALUE_TEXT, "LABEL", "Probes at even steps along each connected piece of a label.",
   .synonyms = "probe_boundary probe_edge"},
  {"probe_count", OWNER_CALLER, VALUE_WHOLE, "N", "The number of probes on each line or piece.",
   .initial = "101", .rare = true},
  {"probe_output", OWNER_CALLER, VALUE_OUTPUT_PATH, "FILE.csv", "Writes the probes as a table.",
   .synonyms = "csv probe_csv"},
  {"exact", OWNER_CALLER, VALUE_FIELD, "U", "Reports the L2 and H1 errors against U.",
   .synonyms = "reference"},
  {"mode", OWNER_RESULT, VALUE_TEXT, "M", "The one of several solutions that is probed, compared and plotted, from 1.",
   .initial = "1"},

  /* Files */
  {"mesh", OWNER_CALLER, VALUE_INPUT_PATH, "FILE", "The input of a case.", .stage = STAGE_MESH, .rare = true},
  {"output", OWNER_CALLER, VALUE_OUTPUT_PATH, "FILE.h5",
   "Stores the result, with FILE.xdmf for ParaView. For lacuna mesh: the mesh, as .json or .h5.",
   .stage = STAGE_ANY, .prominent = true, .synonyms = "o out save"},
  {"resolution", OWNER_RESULT, VALUE_TEXT, "N|auto|none", "How finely the cells are triangulated for ParaView.",
   .initial = "auto", .needs = "output", .rare = true},
  {"summary", OWNER_CALLER, VALUE_OUTPUT_PATH, "FILE.json|-", "Writes all numbers as JSON or .csv; - is standard output.",
   .stage = STAGE_ANY, .prominent = true, .synonyms = "json"},

  /* Pictures */
  {"plot", OWNER_CALLER, VALUE_OUTPUT_PATH, "FILE.png", "Draws a picture, as .png, .pdf or .svg.",
   .stage = STAGE_ANY, .prominent = true, .synonyms = "png image figure"},
  {"plot_field", OWNER_RESULT, VALUE_CHOICE, "NAME", "What the picture shows.",
   .choices = "u gradient regions labels partition degree", .initial = "u", .stage = STAGE_ANY, .needs = "plot"},
  {"plot_size", OWNER_RESULT, VALUE_TEXT, "W[,H]", "The size of the picture in pixels.",
   .stage = STAGE_ANY, .needs = "plot", .rare = true},
  {"plot_width", OWNER_RESULT, VALUE_REAL, "MM", "The width on the page, at which the lettering is 7 to 8 pt.",
   .initial = "85", .range = {50, 1000}, .stage = STAGE_ANY, .needs = "plot", .rare = true, .synonyms = "fontsize"},
  {"plot_window", OWNER_RESULT, VALUE_BOX, "X0,Y0,X1,Y1", "Shows only this part of the plane.",
   .stage = STAGE_ANY, .needs = "plot", .synonyms = "window zoom plot_box plot_zoom"},
  {"plot_edges", OWNER_RESULT, VALUE_CHOICE, NULL, "Whether the edges between cells are drawn.",
   .choices = "auto on off", .initial = "auto", .stage = STAGE_ANY, .needs = "plot", .rare = true,
   .synonyms = "edges plot_mesh"},
  {"plot_range", OWNER_RESULT, VALUE_REALS, "LOW,HIGH", "Fixes the range of the colours.",
   .needs = "plot", .synonyms = "range clim"},
  {"plot_palette", OWNER_RESULT, VALUE_CHOICE, "NAME", "The colour map.",
   .choices = "auto viridis inferno diverging grey", .initial = "auto", .needs = "plot", .rare = true,
   .synonyms = "cmap colormap plot_colors plot_colours"},
  {"plot_contours", OWNER_RESULT, VALUE_WHOLE, "N", "Draws contour lines at up to N round values.",
   .initial = "0", .range = {0, 200}, .needs = "plot", .synonyms = "contours contour isolines"},
  {"plot_levels", OWNER_RESULT, VALUE_REALS, "A[,B...]", "Draws contour lines at these values.",
   .needs = "plot", .rare = true, .synonyms = "levels"},

  /* Operators */
  {"stiffness_view", OWNER_CALLER, VALUE_VIEWER, "V", "Gives the stiffness matrix to a PETSc viewer, as binary:K.bin.",
   .stage = STAGE_PROBLEM, .rare = true},
  {"mass_view", OWNER_CALLER, VALUE_VIEWER, "V", "Gives the mass matrix to a PETSc viewer.",
   .stage = STAGE_PROBLEM, .rare = true},
  {"load_view", OWNER_CALLER, VALUE_VIEWER, "V", "Gives the load vector to a PETSc viewer.",
   .stage = STAGE_PROBLEM, .rare = true},

  {.name = NULL}
};
/* clang-format on */
