sotto_library(device USES base eeg PACKAGES hidapi-hidraw nettle)
