find_library(PCRE2_LIBRARY pcre2-8 REQUIRED)
prumo_add_plugin(external
  SOURCES deck.cpp external.cpp job.cpp keyword_deck.cpp ledger.cpp pattern.cpp process.cpp runs.cpp
  LIBRARIES prumo_internal Boost::headers fmt::fmt ${PCRE2_LIBRARY})
