sotto_library(report USES study)

# The report's style sheet, as bytes for report.c.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS style.css)
file(READ style.css style HEX)
string(REGEX REPLACE "(..)" "0x\\1," style ${style})
file(CONFIGURE OUTPUT report_style.inc CONTENT "${style}\n")
target_include_directories(sotto_report PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
