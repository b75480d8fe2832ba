sotto_library(eeg USES base)
