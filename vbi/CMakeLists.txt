target_sources(detile_objects PRIVATE
    api_decoder.cpp
    api_demuxer.cpp
    caption_codes.cpp
    caption_router.cpp
    caption_screen.cpp
    clock.cpp
    cue_track.cpp
    damage.cpp
    demuxer.cpp
    dvb_teletext.cpp
    event_decoder.cpp
    line_decoder.cpp
    markup.cpp
    pack_scanner.cpp
    packet_queue.cpp
    payload.cpp
    recording.cpp
    service.cpp
    signals.cpp
    stream_table.cpp
    teletext.cpp
    teletext_page.cpp
    text.cpp
    xds.cpp)
if(DETILE_ZVBI)
    target_sources(detile_objects PRIVATE zvbi.cpp)
else()
    target_sources(detile_objects PRIVATE zvbi_absent.cpp)
endif()
