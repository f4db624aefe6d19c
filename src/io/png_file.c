#include "io/png_file.h"

#include <png.h>
#include <stdint.h>
#include <stdlib.h>
#include <zlib.h>

static void WritePngBytes(png_structp png, png_bytep bytes, size_t count) {
  (void)fwrite(bytes, 1, count, png_get_io_ptr(png));
}

static void FailSilently(png_structp png, png_const_charp message) {
  (void)message;
  png_longjmp(png, 1);
}

static void WriteRows(png_structp png, cairo_surface_t *image, png_bytep row) {
  const size_t width = (size_t)cairo_image_surface_get_width(image);
  const uint32_t *pixels = (void *)cairo_image_surface_get_data(image);
  for (int y = 0; y < cairo_image_surface_get_height(image); y++, pixels += width) {
    for (size_t x = 0; x < width; x++)
      for (size_t k = 0; k < 3; k++) row[3 * x + k] = (png_byte)(pixels[x] >> (16 - 8 * k));
    png_write_row(png, row);
  }
}

static cairo_status_t Encode(png_structp png, png_infop info, cairo_surface_t *image, png_bytep row) {
  if (setjmp(png_jmpbuf(png))) return CAIRO_STATUS_NO_MEMORY;
  png_set_IHDR(png, info, (png_uint_32)cairo_image_surface_get_width(image),
               (png_uint_32)cairo_image_surface_get_height(image), 8, PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
               PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_UP);
  png_set_compression_strategy(png, Z_RLE);
  png_write_info(png, info);
  WriteRows(png, image, row);
  png_write_end(png, info);
  return CAIRO_STATUS_SUCCESS;
}

cairo_status_t PngWrite(cairo_surface_t *image, FILE *stream) {
  cairo_surface_flush(image);
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, FailSilently, NULL);
  png_infop info = png ? png_create_info_struct(png) : NULL;
  png_bytep row = malloc(3 * (size_t)cairo_image_surface_get_width(image));
  cairo_status_t status = CAIRO_STATUS_NO_MEMORY;
  if (info && row) {
    png_set_write_fn(png, stream, WritePngBytes, NULL);
    status = Encode(png, info, image, row);
  }
  free(row);
  png_destroy_write_struct(&png, &info);
  return status;
}
