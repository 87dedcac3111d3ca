strata_library(error.cpp histogram.cpp parameters.cpp quantity.cpp snapshots.cpp statistics.cpp)
