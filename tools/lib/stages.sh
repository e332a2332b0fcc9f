# shellcheck shell=bash
# Times the stages of a script. Source it. The outermost script ends with a table of its stages and
# of those in the scripts that it has called, also after a failure.

clock() { printf '%d:%02d' $(($1 / 60)) $(($1 % 60)); }

# stage NAME COMMAND...
stage() {
  local start=$SECONDS taken
  "${@:2}"
  taken=$(clock $((SECONDS - start)))
  echo "$1 took $taken"
  printf '%7s  %s\n' "$taken" "$1" >>"$PERIDEM_STAGE_TIMES"
}

print_stage_times() {
  if [[ -s $PERIDEM_STAGE_TIMES ]]; then
    printf '\n==> Minutes and seconds of each stage that has passed\n'
    cat "$PERIDEM_STAGE_TIMES"
    printf '%7s  in all\n' "$(clock $SECONDS)"
  fi
  rm -f "$PERIDEM_STAGE_TIMES"
}

if [[ -z ${PERIDEM_STAGE_TIMES:-} ]]; then
  PERIDEM_STAGE_TIMES=$(mktemp)
  export PERIDEM_STAGE_TIMES
  trap print_stage_times EXIT
fi
