/* PNG files. cairo's own writer tries every filter on each row and searches long for matches, which takes several
 * times as long as the rest of a picture. */
#ifndef LACUNA_IO_PNG_FILE_H
#define LACUNA_IO_PNG_FILE_H

#include <cairo.h>
#include <stdio.h>

/* `image` is RGB24. A failure to write is left in the stream's error indicator. */
cairo_status_t PngWrite(cairo_surface_t *image, FILE *stream);

#endif
