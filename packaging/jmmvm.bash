# Bash completion for jmmvm. The words come from the executable; where none fits, bash completes file names.
# shellcheck shell=bash

_jmmvm() {
    # COMP_WORDS is also split at '=' and ':', which options contain.
    local line=${COMP_LINE:0:COMP_POINT} words word command=''
    local current=${line##*[[:space:]]}
    read -ra words <<<"${line%"$current"}"
    local known
    known=$("$1" --completion-words '' 2>/dev/null)
    for word in "${words[@]:1}"; do
        if [[ $word != -* && $'\n'$known$'\n' == *$'\n'"$word"$'\n'* ]]; then
            command=$word
            known=$("$1" --completion-words "$command" 2>/dev/null)
            break
        fi
    done

    # Bash replaces only what follows the last '=' or ':'.
    local kept=${current%"$2"}
    COMPREPLY=()
    while read -r word; do
        [[ $word == "$current"* && ($word != -* || $current == -*) ]] && COMPREPLY+=("${word#"$kept"}")
    done <<<"$known"
    if [[ $current == -* ]]; then
        [[ ${COMPREPLY[0]:-} != *[=:] ]] || compopt -o nospace 2>/dev/null
    elif [[ -z $command && ${#COMPREPLY[@]} -gt 0 ]]; then
        # A command's name and a file's may both stand here.
        mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "$2")
        compopt -o filenames 2>/dev/null
    fi
    return 0
}

complete -o default -F _jmmvm jmmvm
