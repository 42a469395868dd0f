prumo_add_plugin(en1992 SOURCES en1992.cpp LIBRARIES prumo_beam_bounds)
