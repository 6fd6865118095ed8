#!/usr/bin/env bash
# Starts three members and a PostgreSQL on loopback, and stops them again on Ctrl-C. The data is thrown away.
# WEND names the program to run; otherwise it is built.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
chmod 755 "$work"
members=()

programs=$(dirname "$(command -v initdb || find /usr/lib/postgresql -name initdb | sort -V | tail -n 1)")
[ -x "$programs/initdb" ] || { echo "This needs PostgreSQL's initdb and pg_ctl." >&2; exit 1; }

# PostgreSQL refuses to run as root.
as_owner=()
mkdir "$work/pg"
if [ "$(id -u)" = 0 ]; then
  chown nobody "$work/pg"
  as_owner=(setpriv --reuid nobody --regid nogroup --clear-groups)
fi
postgres() { (cd / && "${as_owner[@]}" "$programs/$1" -D "$work/pg/data" "${@:2}" >/dev/null); }

stop() {
  trap - EXIT INT TERM
  for member in "${members[@]}"; do kill "$member" 2>/dev/null || true; done
  wait
  if [ -f "$work/pg/data/postmaster.pid" ]; then postgres pg_ctl stop -m fast; fi
  rm -rf "$work"
  exit
}
trap stop EXIT INT TERM

if [ -z "${WEND:-}" ]; then
  dotnet publish "$root/src/Wend.Cli" -c Release -o "$work/bin" >/dev/null
  WEND=$work/bin/wend
fi
postgres initdb -U wend -A trust
postgres pg_ctl start -w -l "$work/pg/log" -o "-p 7799 -h 127.0.0.1 -k ''"

for number in 0 1 2; do
  "$WEND" serve --db postgres://wend@127.0.0.1:7799/postgres --log warning \
    --listen "127.0.0.1:770$number" --cluster "127.0.0.1:771$number" --seed 127.0.0.1:7710 &
  members+=($!)
done
echo "Once all three are listening, try: $WEND cluster --server http://127.0.0.1:7701"
wait
