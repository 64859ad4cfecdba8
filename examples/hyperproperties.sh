#!/usr/bin/env bash
# Checks that the devices of models/secrets/design.v keep their secret, and that their flawed versions do not.
# It needs yosys and elco on the path, and leaves its files in the current folder. docs/chains.md explains it.
set -euo pipefail
design=$(dirname "$0")/../models/secrets/design.v

circuit() { # MODULE LEAK FILE
  yosys -q -p "read_verilog -formal \"$design\"; chparam -set LEAK $2 $1; prep -flatten -top $1; techmap; dffunmap" \
           -p "setundef -undriven -anyseq; aigmap; opt_clean; write_aiger -symbols $3"
}

# Any two runs with the same public inputs have the same output.
noninterference() { # FILE
  elco rename "$1" --suffix _2 --map clear_2=clear,mix_2=mix,data_2=data --format aig |
    elco intersect "$1" - --format aig |
    elco check - -f 'noninterference: G(out == out_2)'
}

# For every run and every other secret, some noise gives the same output.
deniability() { # FILE
  elco project "$1" --hide noise,secret --format aig -o observed.aig
  elco project "$1" --hide noise --format aig | elco included observed.aig -
}

expect() { # CODE CHECK MODULE LEAK FILE
  circuit "${@:3}"
  local code=0
  "$2" "$5" >answer.txt || code=$?
  echo "$5: $(head -n 1 answer.txt)"
  [ "$code" = "$1" ]
}

expect 0 noninterference vault 0 vault.aig
expect 1 noninterference vault 1 vault-leaks.aig
expect 0 deniability pad 0 pad.aig
expect 1 deniability pad 1 pad-leaks.aig
