sotto_library(session USES device paradigm storage PACKAGES zlib)
