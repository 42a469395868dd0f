/* What the `pieces` of a limit state may hold besides margins. */
#ifndef PRUMO_EXT_PIECES_H
#define PRUMO_EXT_PIECES_H

/* The `system` of a piece that has no parts and says where the other pieces of its parallel set
 * apply: where its own g is at most 0. To shift a limit state is to shift every piece but these. */
enum { PRUMO_CONDITION = 3 };

#endif
