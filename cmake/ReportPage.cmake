# Builds the page of --report into the views layer, so that the executable needs no file beside it.

set(page_folder ${PROJECT_SOURCE_DIR}/views/report/page)
set(page_source ${CMAKE_BINARY_DIR}/report_page.cpp)
set(page_script ${CMAKE_CURRENT_LIST_DIR}/EmbedReportPage.cmake)
file(GLOB page_files CONFIGURE_DEPENDS ${page_folder}/*)

add_custom_command(
    OUTPUT ${page_source}
    COMMAND ${CMAKE_COMMAND} -DPAGE=${page_folder} -DOUTPUT=${page_source} -P ${page_script}
    DEPENDS ${page_files} ${page_script}
    COMMENT "Embedding the report's page"
    VERBATIM)
target_sources(views PRIVATE ${page_source})
