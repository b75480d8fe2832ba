sotto_library(base PACKAGES jansson uchardet)
target_link_libraries(sotto_base PUBLIC Threads::Threads m)
target_compile_definitions(sotto_base PRIVATE SOTTO_ASSETS_DIR="${PROJECT_SOURCE_DIR}/assets")
