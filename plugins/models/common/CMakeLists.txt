add_library(prumo_model_common STATIC figures.cpp prices.cpp schedule.cpp)
target_include_directories(prumo_model_common PUBLIC .)
target_link_libraries(prumo_model_common PUBLIC Prumo::sdk PRIVATE fmt::fmt)
