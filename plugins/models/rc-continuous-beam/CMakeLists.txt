prumo_add_plugin(rc-continuous-beam SOURCES rc_continuous_beam.cpp LIBRARIES prumo_continuous)
