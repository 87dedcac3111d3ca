strata_library(error.cpp histogram.cpp parameters.cpp quantity.cpp random.cpp
               snapshots.cpp statistics.cpp)
