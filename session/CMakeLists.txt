sotto_library(session USES device paradigm analysis storage PACKAGES zlib)
