prumo_add_plugin(aci318 SOURCES aci318.cpp LIBRARIES prumo_beam_bounds)
