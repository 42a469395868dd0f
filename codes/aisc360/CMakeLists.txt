prumo_add_plugin(aisc360 SOURCES aisc360.cpp steps.cpp LIBRARIES prumo_steel)
