/* Contact resistances. Each adds the integral of [u] [v] / R along its edge, where [u] is the value on face 0 less that
 * on face 1. */
#ifndef LACUNA_ASSEMBLE_CONTACTS_H
#define LACUNA_ASSEMBLE_CONTACTS_H

#include "assemble/cells.h"
#include "assemble/edge_terms.h"

/* The same on all copies of its edge. Only the master adds it to the system. */
typedef struct {
  EdgeTerm mass;      /* see EdgeMassCreate */
  double conductance; /* 1 / R */
  double assembled;   /* the same, or as much as keeps the assembled matrix definite in spite of rounding */
  bool weak;          /* it may be too small to fix the level of u behind it; see linear/islands.h */
} Contact;

/* Start from {0}. The arrays are NULL if no label has a resistance. */
typedef struct {
  Contact **ofEdge; /* NULL where there is none */
  bool *tight;      /* for each edge: its contact conducts better than the cells on both sides */
  bool anyWeak;     /* on any rank */
  Arena memory;
} Contacts;

/* Collective. The cells must be built. */
PetscErrorCode ContactsCreate(const Discretization *d, const Cells *cells, Contacts *contacts);
void ContactsDestroy(Contacts *contacts);

static inline const Contact *ContactAt(const Contacts *contacts, PetscInt edge) {
  return contacts->ofEdge ? contacts->ofEdge[edge] : NULL;
}

/* Row `row` of the contact's term: the flux from face 0 to face 1 times that function. `jump` has the coefficients of
 * [u]. */
static inline double ContactFlux(const Contact *contact, int row, const double jump[]) {
  return -contact->conductance * EdgeTermFlux(&contact->mass, row, jump);
}

#endif
