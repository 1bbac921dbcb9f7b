# cpack runs this on the staged files. It adds what Debian's policy asks of every package.
function(compress file)
    execute_process(COMMAND gzip -9 --no-name ${file} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

set(readable OWNER_READ OWNER_WRITE GROUP_READ WORLD_READ)
string(TIMESTAMP date "%a, %d %b %Y %H:%M:%S +0000" UTC)

foreach(package IN LISTS CPACK_COMPONENTS_ALL)
    set(usr ${CPACK_TEMPORARY_DIRECTORY}/${package}/usr)
    set(doc ${usr}/share/doc/${package})
    file(WRITE ${doc}/changelog "detile (${CPACK_PACKAGE_VERSION}) unstable; urgency=medium

  * Package this release. The project's git log lists its changes.

 -- ${CPACK_PACKAGE_CONTACT}  ${date}
")
    file(COPY_FILE ${CPACK_RESOURCE_FILE_LICENSE} ${doc}/copyright)
    file(APPEND ${doc}/copyright "\nOn Debian, that licence is in /usr/share/common-licenses/LGPL-2.1.\n")
    file(CHMOD ${doc}/changelog ${doc}/copyright PERMISSIONS ${readable})

    file(GLOB pages ${usr}/share/man/man?/*)
    foreach(file IN ITEMS ${doc}/changelog ${pages})
        compress(${file})
    endforeach()

    # Debian's Zsh looks in site-functions only under /usr/local.
    if(EXISTS ${usr}/share/zsh)
        file(RENAME ${usr}/share/zsh/site-functions ${usr}/share/zsh/vendor-completions)
    endif()

    # The run path serves a tree that can move. The loader searches /usr by itself.
    file(GLOB_RECURSE libraries ${usr}/*.so.${CPACK_PACKAGE_VERSION})
    foreach(library IN LISTS libraries)
        file(RPATH_REMOVE FILE ${library})
    endforeach()
endforeach()
