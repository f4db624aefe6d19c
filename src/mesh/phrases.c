/* How messages name the parts of a mesh. */
#include "mesh/validate.h"

Phrase SayPoint(Point point) {
  Phrase phrase;
  (void)snprintf(phrase.text, sizeof phrase.text, "(%.10g, %.10g)", creal(point) + 0.0, cimag(point) + 0.0);
  return phrase;
}

static long long VertexNumber(const NumberedMesh *numbered, PetscInt vertex) {
  return numbered->numbers.vertices ? numbered->numbers.vertices[vertex] : numbered->mesh->vertices[vertex].id;
}

Phrase SayVertex(const NumberedMesh *numbered, PetscInt vertex) {
  Phrase phrase;
  const long long number = VertexNumber(numbered, vertex);
  const Phrase place = SayPoint(numbered->mesh->vertices[vertex].position);
  if (number >= 0) (void)snprintf(phrase.text, sizeof phrase.text, "vertex %lld at %.60s", number, place.text);
  if (number < 0) (void)snprintf(phrase.text, sizeof phrase.text, "the vertex at %.60s", place.text);
  return phrase;
}

Phrase SayEdge(const NumberedMesh *numbered, PetscInt edge) {
  Phrase phrase = {"a closed edge"};
  const PetscInt *ends = numbered->mesh->edges[edge].ends;
  const long long number = numbered->numbers.edges ? numbered->numbers.edges[edge] : numbered->mesh->edges[edge].id;
  if (number >= 0) {
    (void)snprintf(phrase.text, sizeof phrase.text, "edge %lld", number);
  } else if (ends[0] >= 0) {
    (void)snprintf(phrase.text, sizeof phrase.text, "the edge from vertex %lld to %lld",
                   VertexNumber(numbered, ends[0]), VertexNumber(numbered, ends[1]));
  }
  return phrase;
}

Phrase SayCell(const NumberedMesh *numbered, PetscInt cell) {
  Phrase phrase;
  const long long number = numbered->numbers.cells ? numbered->numbers.cells[cell] : numbered->mesh->cells[cell].id;
  (void)snprintf(phrase.text, sizeof phrase.text, "cell %lld", number);
  return phrase;
}
