# Four studies of each family, but for those that take seconds each. `./dev generated` runs 3,000.
add_test(NAME generated WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}/tests
  COMMAND /usr/bin/python3 -B -m generated 212 --without size_bundle,share_risk --jobs 1
          --program $<TARGET_FILE:prumo>)
