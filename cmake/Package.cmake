# cpack makes a .deb of each library, of each library's development files, and of the command.
# libdetile's two do not depend on FFmpeg, because a patched libavcodec depends on them.
set(CPACK_GENERATOR DEB)
# Debian wants an address. This one is reserved and reaches nobody, so a packager sets their own.
set(CPACK_PACKAGE_CONTACT "The detile authors <detile@packages.invalid>" CACHE STRING
    "The Maintainer field of the Debian packages")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "")
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/debian/Policy.cmake)
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SOURCE detile)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS_PRIVATE_DIRS ${PROJECT_BINARY_DIR})
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")

set(purpose "detile converts the tiled frames of capture cards and hardware decoders to
normal video, and recovers captions and teletext from Hauppauge PVR recordings.")
set(CPACK_COMPONENTS_ALL "")

# detile_add_package(<name> <section> <summary> <contents> [<dependency>...])
function(detile_add_package name section summary contents)
    string(TOUPPER ${name} key)
    list(JOIN ARGN ", " depends)
    set(CPACK_COMPONENTS_ALL ${CPACK_COMPONENTS_ALL} ${name} PARENT_SCOPE)
    set(CPACK_DEBIAN_${key}_PACKAGE_NAME ${name} PARENT_SCOPE)
    set(CPACK_DEBIAN_${key}_PACKAGE_SECTION ${section} PARENT_SCOPE)
    set(CPACK_DEBIAN_${key}_PACKAGE_DEPENDS "${depends}" PARENT_SCOPE)
    set(CPACK_DEBIAN_${key}_DESCRIPTION
        "${summary}\n${purpose}\n\nThis package has ${contents}." PARENT_SCOPE)
    if(section STREQUAL "libs")
        set(CPACK_DEBIAN_${key}_PACKAGE_CONTROL_EXTRA
            ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/debian/triggers PARENT_SCOPE)
    endif()
    if(NOT name STREQUAL "detile")
        # Up to that version, one package had all the files.
        set(CPACK_DEBIAN_${key}_PACKAGE_BREAKS "detile (<< 0.2.0)" PARENT_SCOPE)
        set(CPACK_DEBIAN_${key}_PACKAGE_REPLACES "detile (<< 0.2.0)" PARENT_SCOPE)
    endif()
endfunction()

set(same "(= ${PROJECT_VERSION})")
set(core libdetile${PROJECT_VERSION_MAJOR})
set(av libdetile-av${PROJECT_VERSION_MAJOR})
set(subject "tiled video and IVTV VBI")

detile_add_package(${core} libs "library for ${subject}" "the library that does not need FFmpeg")
if(DETILE_ZVBI)
    set(zvbi_package libzvbi-dev)
endif()
detile_add_package(libdetile-dev libdevel "library for ${subject} - development files"
    "the headers and the static library of libdetile" "${core} ${same}" ${zvbi_package})
if(DETILE_AV)
    detile_add_package(${av} libs "${subject} on an unpatched FFmpeg"
        "the library that gives FFmpeg's packets and frames" "${core} ${same}")
    detile_add_package(libdetile-av-dev libdevel
        "${subject} on an unpatched FFmpeg - development files"
        "the headers and the static library of libdetile-av"
        "${av} ${same}" "libdetile-dev ${same}" libavcodec-dev libavformat-dev libavutil-dev)
endif()
if(TARGET detile_command)
    # The command is linked statically, but packages built on 0.1.0 get the libraries through it.
    detile_add_package(detile video "converter for ${subject}" "the command and the manual"
        "${core} ${same}" "${av} ${same}")
    set(CPACK_DEBIAN_DETILE_PACKAGE_SUGGESTS ffmpeg)
endif()
include(CPack)
