/* The row of a catalogue that a text of the study names.
 *
 * Pass this as the `columns` of prumo_host.read_rows. The text is a catalogue variable, or the name
 * of a row of a bundled catalogue. The answer is a list of one table, with a key for each column of
 * numbers, in lower case. Read its values with read_input: they follow the variable. */
#ifndef PRUMO_EXT_CATALOGUE_H
#define PRUMO_EXT_CATALOGUE_H

#define PRUMO_CATALOGUE_ROW "prumo.catalogue/1"

#endif
