sotto_library(study USES session)
