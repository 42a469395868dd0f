# shellcheck shell=bash
# Bash completion for prumo. In zsh, run `autoload bashcompinit && bashcompinit` first.
_prumo() {
  local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} choices=""
  local command=("${COMP_WORDS[@]:1:COMP_CWORD>2?2:COMP_CWORD-1}")
  if [[ $word == -* ]]; then
    [[ ${command[0]:-} == plugins ]] || command=("${command[@]:0:1}")
    choices=$("$1" "${command[@]}" --help 2>/dev/null | grep -oE -- '--[a-z-]+')
  elif ((COMP_CWORD == 1)); then
    choices="run validate report plugins analyze fit"
  elif [[ ${command[0]} == plugins ]]; then
    case $previous in
      plugins) choices="list show new test" ;;
      new) choices="optimizer reliability model code distribution strategy analysis" ;;
      show) choices=$("$1" plugins list 2>/dev/null | awk 'NR > 1 { print $1 }') ;;
    esac
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _prumo prumo
