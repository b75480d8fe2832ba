sotto_library(paradigm USES base eeg PACKAGES inih)
