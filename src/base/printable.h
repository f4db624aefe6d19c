/* Text from a file, made safe to show: a terminal takes control characters as commands. The program includes this too,
 * so it needs nothing of the library. */
#ifndef LACUNA_BASE_PRINTABLE_H
#define LACUNA_BASE_PRINTABLE_H

#include <stdbool.h>
#include <stdio.h>

/* Copies as much as fits, with \xNN for each control character of ASCII or Unicode. `layout` keeps tabs and ends of
 * lines. Returns `copy`. */
static inline char *CopyPrintable(const char *text, bool layout, size_t size, char copy[]) {
  size_t length = 0;
  for (const unsigned char *at = (const unsigned char *)text; *at && length + sizeof "\\x00" <= size; at++) {
    const bool wide = at[0] == 0xC2 && at[1] >= 0x80 && at[1] < 0xA0;
    at += wide;
    if (wide || *at == 0x7F || (*at < ' ' && !(layout && (*at == '\n' || *at == '\t'))))
      length += (size_t)snprintf(copy + length, size - length, "\\x%02x", *at);
    else
      copy[length++] = (char)*at;
  }
  copy[length] = '\0';
  return copy;
}

#endif
