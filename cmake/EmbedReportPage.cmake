# Run with -P: joins the files of the report's page, in the folder PAGE, into the C++ source OUTPUT.

# The modules become one script, so a name may be defined at the top of only one of them. main.js starts the page.
file(GLOB modules ${PAGE}/*.js)
list(FILTER modules EXCLUDE REGEX "/(main|types)\\.js$")
set(scripts "")
foreach(module IN LISTS modules ITEMS ${PAGE}/main.js)
    file(READ ${module} text)
    string(REGEX REPLACE "\nimport [^;]*;" "" text "${text}")
    string(REPLACE "\nexport " "\n" text "${text}")
    string(APPEND scripts "${text}\n")
endforeach()

file(READ ${PAGE}/page.css styles)
file(READ ${PAGE}/page.html page)
string(CONFIGURE "${page}" page @ONLY)
file(WRITE ${OUTPUT} "#include \"views/report/page.h\"\n"
           "constinit const std::string_view jmmvm::views::report::kPageTemplate = R\"page(${page})page\";\n")
