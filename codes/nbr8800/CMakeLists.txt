prumo_add_plugin(nbr8800 SOURCES nbr8800.cpp steps.cpp LIBRARIES prumo_steel)
