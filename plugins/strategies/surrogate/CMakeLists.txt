prumo_add_plugin(surrogate SOURCES emulator.cpp goals.cpp reliable.cpp surrogate.cpp LIBRARIES prumo_kriging prumo_internal)
