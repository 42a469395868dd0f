prumo_add_plugin(concrete-slab SOURCES concrete_slab.cpp LIBRARIES prumo_continuous)
