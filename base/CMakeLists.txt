sotto_library(base PACKAGES jansson)
target_link_libraries(sotto_base PUBLIC Threads::Threads m)
