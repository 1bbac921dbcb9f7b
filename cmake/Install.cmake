# What cmake --install puts where. Every path in the installed tree is relative, so it can move.
# The components have the names of the Debian packages that Package.cmake makes of them.
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/detile)
set(pkgconfig_dir ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
file(RELATIVE_PATH pc_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH pc_libdir ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_LIBDIR})
file(RELATIVE_PATH pc_includedir ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
string(REGEX REPLACE "/$" "" pc_to_prefix ${pc_to_prefix})

function(detile_install_library target pc_description pc_requires)
    string(REPLACE _ - pc_name ${target})
    list(TRANSFORM DETILE_CXX_RUNTIME PREPEND -l)
    string(JOIN " " for_archive ${ARGN} ${DETILE_CXX_RUNTIME} -pthread)
    if(DETILE_SHARED)
        set(pc_libs_private " ${for_archive}")
    else()
        set(pc_libs " ${for_archive}")
    endif()
    configure_file(cmake/library.pc.in ${pc_name}.pc @ONLY)
    set(development COMPONENT lib${pc_name}-dev)
    install(FILES ${PROJECT_BINARY_DIR}/${pc_name}.pc DESTINATION ${pkgconfig_dir} ${development})
    install(TARGETS ${target} ${target}_static EXPORT ${pc_name}
        LIBRARY COMPONENT lib${pc_name}${PROJECT_VERSION_MAJOR} NAMELINK_COMPONENT lib${pc_name}-dev
        ARCHIVE ${development})
    install(EXPORT ${pc_name} NAMESPACE detile:: DESTINATION ${package_dir}
        FILE ${pc_name}-targets.cmake ${development})
endfunction()

# Not Requires.private, with which pkg-config would want libzvbi's files for a shared link too.
set(zvbi ${DETILE_LIBZVBI_STATIC_LDFLAGS})
foreach(searched_anyway IN LISTS CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES)
    list(REMOVE_ITEM zvbi -L${searched_anyway})
endforeach()
detile_install_library(detile "${PROJECT_DESCRIPTION}, without FFmpeg" "" ${zvbi})
install(DIRECTORY include/detile TYPE INCLUDE COMPONENT libdetile-dev
    PATTERN av EXCLUDE PATTERN av.h EXCLUDE)

if(DETILE_AV)
    set_target_properties(detile_av PROPERTIES INSTALL_RPATH $ORIGIN)
    detile_install_library(detile_av "${PROJECT_DESCRIPTION}, on an unpatched FFmpeg"
        "detile = ${PROJECT_VERSION}, libavformat, libavcodec, libavutil")
    set(beside_the_others DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/detile COMPONENT libdetile-av-dev)
    install(DIRECTORY include/detile/av ${beside_the_others})
    install(FILES include/detile/av.h ${beside_the_others})
endif()

if(TARGET detile_command)
    install(TARGETS detile_command COMPONENT detile)
    install(FILES cli/detile.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT detile)
    install(FILES cli/completion/detile.bash RENAME detile COMPONENT detile
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
    install(FILES cli/completion/_detile COMPONENT detile
        DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/site-functions)
    install(FILES README.md TYPE DOC COMPONENT detile)
    install(DIRECTORY docs examples TYPE DOC COMPONENT detile)
endif()
install(FILES LICENSE TYPE DOC RENAME copyright COMPONENT license)

configure_file(cmake/detile-config.cmake.in detile-config.cmake @ONLY)
write_basic_package_version_file(detile-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/detile-config.cmake
    ${PROJECT_BINARY_DIR}/detile-config-version.cmake DESTINATION ${package_dir}
    COMPONENT libdetile-dev)
