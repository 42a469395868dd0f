/* Further values of prumo_shape's `type`. A host ignores those that it does not know. */
#ifndef PRUMO_EXT_SHAPES_H
#define PRUMO_EXT_SHAPES_H

#include <prumo/abi.h>

enum {
  /* Supports, at the first point. The ground lies towards the second, or else below.
   * PRUMO_SHAPE_SUPPORT is the pin, and takes a second point too. */
  PRUMO_SHAPE_FIXED = 10,
  PRUMO_SHAPE_ROLLER = 11,
  PRUMO_SHAPE_SLIDER = 12, /* it moves along the ground, but does not turn */
  PRUMO_SHAPE_SPRING = 13,
  PRUMO_SHAPE_COIL = 14,  /* a spring against turning */
  PRUMO_SHAPE_HINGE = 15, /* at the first point, in a member that runs towards the second */
  /* From the first point to the second, with `text` at its tail. A `width` below 0 takes its head
   * off, for the line that joins the tails of a spread load. */
  PRUMO_SHAPE_ARROW = 16,
  PRUMO_SHAPE_COUPLE = 17, /* about a point, labelled `text`; anticlockwise if `width` is above 0 */
  PRUMO_SHAPE_OUTLINE = 18, /* a thin polyline, such as the structure under a diagram */
  PRUMO_SHAPE_CURVE = 19,   /* a bold one, such as a deflected member */
  PRUMO_SHAPE_DIAGRAM = 20, /* a shaded polygon, whose colour follows the sign of `width` */
  /* `text` near the first point, best towards the second. It is left out where it would cover an
   * earlier text. */
  PRUMO_SHAPE_VALUE = 21,
  PRUMO_SHAPE_CAPTION = 22 /* a line of `text` under the figure */
};

#endif
