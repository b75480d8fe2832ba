sotto_library(paradigm USES base eeg)
