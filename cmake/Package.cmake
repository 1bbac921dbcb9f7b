# cpack makes one .deb, with the command, the libraries and what is needed to build on them.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The detile authors")
set(CPACK_PACKAGE_DESCRIPTION
    "Converts the tiled frames of capture cards and hardware decoders to normal
video, and recovers captions and teletext from Hauppauge PVR recordings.
It has the detile command, libdetile and libdetile-av.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION video)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "ffmpeg, libavcodec-dev, libavformat-dev, libavutil-dev, libzvbi-dev")
include(CPack)
