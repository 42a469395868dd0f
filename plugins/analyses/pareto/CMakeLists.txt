prumo_add_plugin(pareto SOURCES front.cpp lattice.cpp pareto.cpp)
