prumo_add_plugin(nbr6118 SOURCES nbr6118.cpp LIBRARIES prumo_beam_bounds)
