# bash completion for lzhide and lzhide-plot. The build appends _lzhide_words, which has the names.
# Where nothing is offered, bash completes a file's name.

# _lzhide_offer HEAD TAIL WORD...: offers HEAD and each WORD that starts with TAIL.
_lzhide_offer() {
    local head=$1 tail=$2 word
    shift 2
    for word; do
        [[ $word != "$tail"* ]] || COMPREPLY+=("$head$word")
    done
}

# _lzhide_offer_words HEAD TAIL HEADING...
_lzhide_offer_words() {
    local -a words
    IFS=' ' read -ra words < <(_lzhide_words "${@:3}")
    _lzhide_offer "$1" "$2" "${words[@]}"
}

# _lzhide_spec HEAD TYPED: completes name:key=value,value:key=value.
_lzhide_spec() {
    local head=$1 typed=$2 method=${2%%:*} last=${2##*:} tail=${2##*[:=,]}
    head+=${typed%"$tail"}
    if [[ $typed != *:* ]]; then
        _lzhide_offer_words "$head" "$tail" methods
    elif [[ $last != *=* ]]; then
        _lzhide_offer_words "$head" "$tail" parameters "$method"
    elif [[ $(_lzhide_words choices "$method" "${last%%=*}") != PATH ]]; then
        _lzhide_offer_words "$head" "$tail" choices "$method" "${last%%=*}"
    else
        return 0
    fi
    compopt -o nospace +o default 2>/dev/null
}

# _lzhide_arguments COMMAND PREVIOUS CURRENT
_lzhide_arguments() {
    local command=$1 option=$2 typed=$3 head=
    if [[ $typed == --*=* ]]; then
        option=${typed%%=*} head=${typed%%=*}= typed=${typed#*=}
    fi
    case $(_lzhide_words value "$command" "$option") in
        SPEC) _lzhide_spec "$head" "$typed" ;;
        '')
            if [[ $typed == -* ]]; then
                _lzhide_offer_words '' "$typed" options "$command"
            elif [[ $(_lzhide_words operands "$command") == *METHOD* ]]; then
                _lzhide_offer_words '' "$typed" methods
            fi
            ;;
    esac
}

_lzhide() {
    # COMP_WORDS is cut at ':' and '=' too, so the line is split again at spaces alone.
    local line=${COMP_LINE:0:COMP_POINT} IFS=$' \t\n'
    local -a typed
    read -ra typed <<<"$line"
    [[ $line != *[[:space:]] ]] || typed+=('')
    [[ ${#typed[@]} -lt 3 || ${typed[1]} != help ]] || typed=(lzhide "${typed[@]:2}")
    local current=${typed[-1]} command=${typed[1]}

    COMPREPLY=()
    if [[ ${typed[0]} == *lzhide-plot ]]; then
        _lzhide_arguments lzhide-plot "${typed[-2]}" "$current"
    elif ((${#typed[@]} == 2)); then
        _lzhide_offer_words '' "$current" commands
        [[ $current != -* ]] || _lzhide_offer '' "$current" --help --version
    elif [[ -n $(_lzhide_words options "$command") ]]; then
        _lzhide_arguments "$command" "${typed[-2]}" "$current"
    elif ((${#typed[@]} == 3)); then
        _lzhide_offer_words '' "$current" second-words
    else
        _lzhide_arguments "$command ${typed[2]}" "${typed[-2]}" "$current"
    fi

    # Readline replaces only its own idea of the last word, which is $2.
    local kept=${current%"$2"}
    COMPREPLY=("${COMPREPLY[@]#"$kept"}")
}

complete -o default -F _lzhide lzhide lzhide-plot
