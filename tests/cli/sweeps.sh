# shellcheck shell=bash
# What the tests of sweeps share.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

# shellcheck disable=SC2016,SC2034
ODD_NAMES=('=1+1' '-dash' '@at' "'quoted'" 'a,b' 'say "hi"' $'two\nlines' $'re\rturn' '$(touch hit)'
    'a_b$c%d#e&f' 'é ü 字' ' padded ' 'pipe|*star*' 'back\slash' '{} {=1=}' '007' 'semi;colon')

# texts N: a folder of that many small files, of different sizes.
texts() {
    mkdir -p texts
    for i in $(seq "$1"); do
        prose $((600 + i * 370 % 2900)) "$i" >"texts/$i.txt"
    done
}

odd_texts() {
    local name
    mkdir odd
    for name in "${ODD_NAMES[@]}"; do
        prose 400 >"odd/$name"
    done
}

# cells FILE COLUMN...: those columns of a CSV whose cells need no quotes, on one line.
cells() {
    awk -F, -v names="${*:2}" '
        NR == 1 { n = split(names, wanted, " "); for (i = 1; i <= NF; i++) at[$i] = i; next }
        { for (i = 1; i <= n; i++) {
            if (!(wanted[i] in at)) exit 1
            printf "%s%s", (i > 1 ? "," : NR > 2 ? " " : ""), $at[wanted[i]]
        } }' "$1"
}

# await COMMAND...: until it succeeds, for two minutes at the most.
await() {
    local deadline=$((SECONDS + 120))
    until "$@" 2>/dev/null; do
        ((SECONDS < deadline)) || die "waited in vain for: $*"
        sleep 0.05
    done
}

# Writes gate.ini. Its tool `gate` copies a file and notes the name in `calls`. On a file that is
# named in the folder `hold`, it waits; on one in `break`, it fails.
gate_tool() {
    mkdir hold break
    cat >gate.sh <<'END'
cd "$(dirname "$0")" || exit
name=${1##*/}
echo "$name" >>calls
while [ -e "hold/$name" ]; do echo $$ >held; sleep 0.05; done
[ ! -e "break/$name" ] && cat "$1"
END
    printf '%s\n' '[tool gate]' 'compress = sh {here}/gate.sh {input}' 'decompress = cat' >gate.ini
}
