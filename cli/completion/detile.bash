# shellcheck shell=bash
# SPDX-License-Identifier: BSD-2-Clause
# Bash completion for detile. Options and tilings come from the command itself.

_detile() {
    local program=$1 word=$2 previous=$3 choices
    case $previous in
    -t | --tiling) choices="auto $("$program" list | awk 'NR > 1 { print $1 }')" ;;
    --padding) choices=$("$program" list --paddings | awk 'NR > 1 { print $2 }' | sort -u) ;;
    --format) choices="y4m yuv nut rawmkv mkv mp4 png jpg bmp tiff ppm" ;;
    --matrix) choices="bt601 bt709 bt2020" ;;
    --range) choices="limited full" ;;
    --pix-fmt) choices="yuv420p nv12 yuv420p10le p010le" ;;
    --cpu) choices="auto scalar sse2 ssse3 avx2 avx512 neon" ;;
    --service) choices="cc1 cc2 cc3 cc4 888 all" ;;
    --subtitle-format) choices="ass srt" ;;
    --language)
        choices="alb ara baq bel bos bul cat cze dan dut eng est fin fre ger gla gle glg gre heb
            hrv hun ice ita lav lit mac nor pol por rum rus slo slv spa srp swe tur ukr wel"
        ;;
    *)
        if ((COMP_CWORD == 1)); then
            choices="convert tile vbi probe list --help --version"
        elif [[ $word == -* ]]; then
            choices=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null | grep -oE -- '--[a-z-]+')
        fi
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "${choices-}" -- "$word")
}

complete -o default -F _detile detile
