prumo_add_plugin(sorm SOURCES sorm.cpp line_sampling.cpp LIBRARIES prumo_reliability_common)
