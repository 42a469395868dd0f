add_library(prumo_continuous STATIC statics.cpp inputs.cpp region.cpp cutting.cpp model.cpp drawing.cpp)
target_include_directories(prumo_continuous PUBLIC ..)
target_link_libraries(prumo_continuous PUBLIC prumo_model_common PRIVATE Boost::headers fmt::fmt)
