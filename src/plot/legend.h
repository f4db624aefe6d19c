/* The text of a picture, and the layout that makes room for it. */
#ifndef LACUNA_PLOT_LEGEND_H
#define LACUNA_PLOT_LEGEND_H

#include "plot/picture.h"

/* Sets the size, font size, frame and zoom. It measures no text, so all ranks agree whatever fonts they have. */
void PictureLayOut(Picture *picture);

/* The title, the axes, and the colour bar or the key. */
void PictureAnnotate(const Picture *picture, cairo_t *cairo);

#endif
