set -eE
trap 'echo "failed: $BASH_COMMAND"' ERR

SCENARIO=$PWD
export NODE_OPTIONS="--require $SCENARIO/crash-watch.cjs"
cd work

# exits CODE COMMAND...: standard output goes to the file out, and standard error to err.
exits() {
  local wanted=$1 status=0
  shift
  "$@" >out 2>err || status=$?
  [ $status = "$wanted" ] || { echo "exit $status, not $wanted: $*"; cat out err; exit 1; }
}

# has, lacks PATTERN FILE...: an extended regular expression, in any letter case.
has() { cat "${@:2}" | grep -qiE -- "$1" || { echo "no /$1/ in ${*:2}:"; cat "${@:2}"; exit 1; }; }
lacks() { if cat "${@:2}" | grep -iE -- "$1"; then echo "/$1/ in ${*:2}"; exit 1; fi; }

untouched() { for file; do diff "../before/$file" "$file"; done; }

# findings ARGS...: the file found gets a line for each finding, and the file read one for each file.
# The command must run to its end, which is exit code 0 or 1.
findings() {
  local status=0
  rm -f found read
  NODE_OPTIONS="$NODE_OPTIONS --require $SCENARIO/list-findings.cjs" \
    cupsconf "$@" --format json >"$SCENARIO/report.json" || status=$?
  [ $status -le 1 ] && [ -e found ] || { echo "exit $status, or no report: cupsconf $*"; exit 1; }
}

module() { node --input-type=module "$@"; }

# saved FOLDER CONFIG: an archive as docker save writes it, with the folder as its one layer and CONFIG as its settings.
saved() {
  mkdir .saved
  tar -C "$1" -cf .saved/layer.tar .
  printf '{"config": %s}' "$2" >.saved/config.json
  printf '[{"Config": "config.json", "Layers": ["layer.tar"]}]' >.saved/manifest.json
  (cd .saved && tar -c ./*)
  rm -r .saved
}
