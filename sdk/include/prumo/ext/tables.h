/* Tables of a model's own for the result, such as a bar schedule. */
#ifndef PRUMO_EXT_TABLES_H
#define PRUMO_EXT_TABLES_H

#include <prumo/abi.h>

typedef struct prumo_heading {
  const char* name;
  const char* unit; /* to show the column's numbers in; "" for none */
} prumo_heading;

typedef struct prumo_cell {
  const char* text; /* NULL for a number */
  double value;     /* in SI; NaN leaves the cell empty */
} prumo_cell;

typedef struct prumo_table {
  size_t size;
  const char* name; /* in snake_case */
  const char* title;
  size_t column_count;
  const prumo_heading* columns;
  size_t row_count;
  const prumo_cell* cells; /* row after row */
} prumo_table;

/* Of the design of the latest batch, which was a reporting one. The host copies each table. */
#define PRUMO_EXTENSION_TABLES "prumo.tables/1"
typedef struct prumo_tables {
  size_t size;
  prumo_status (*tabulate)(void* self, void (*add)(void* context, const prumo_table* table),
                           void* context, prumo_error* error);
} prumo_tables;

#endif
