/* JSON as people write it, through jansson: with comments, trailing commas, keys in any case, and numbers in any form
 * that the text layer takes. Every scalar is held as a string, and a member that is null counts as absent. */
#ifndef LACUNA_IO_JSON_H
#define LACUNA_IO_JSON_H

#include "io/buffer.h"
#include "io/text.h"

#include <jansson.h>

/* Start from {0}. */
typedef struct {
  Text text;
  Buffer lines; /* a long for each key and value, in the order written */
  json_t *root;
} Json;

PetscErrorCode JsonLoad(const char *path, Json *json);
void JsonDestroy(Json *json);

/* Searches the whole document, so it is for messages only. */
long JsonLine(const Json *json, const json_t *value);

#define REQUIRE_OF(condition, json, value, ...) REQUIRE_AT(condition, &(json)->text, JsonLine(json, value), __VA_ARGS__)

/* values[k] is the member named keys[k], or NULL. Refuses any other key. `what` is a noun such as "an edge". */
PetscErrorCode JsonMembers(const Json *json, json_t *object, const char *what, int count, const char *const keys[],
                           json_t *values[]);

PetscErrorCode JsonString(const Json *json, const json_t *value, const char *what, const char **string);
PetscErrorCode JsonReal(const Json *json, const json_t *value, const char *what, double *real);
/* Appends the doubles of a list that must have `count` of them. */
PetscErrorCode JsonReals(const Json *json, const json_t *list, const char *what, size_t count, Buffer *reals);
/* An integer from 0 to count - 1. `what` is what it counts, such as "vertex". */
PetscErrorCode JsonIndex(const Json *json, const json_t *value, const char *what, size_t count, PetscInt *index);

#endif
