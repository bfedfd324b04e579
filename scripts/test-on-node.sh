#!/usr/bin/env bash
# Tests the last commit on conda-forge's build of another Node: scripts/test-on-node.sh 24
# It works in a clone, because fs-ext must be compiled for that Node.
set -euo pipefail
cd "$(dirname "$0")/.."
version=${1:?Give a version of Node, such as 24.}

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
fetch='import("./scripts/runtimes.mjs").then(({ fetchedNode }) => console.log(fetchedNode(process.argv[1])))'
npm_config_nodedir=$(node --eval "$fetch" "$version")
export npm_config_nodedir
# This build keeps the headers of libuv apart from its own.
export CPATH=$npm_config_nodedir/include
export PATH=$npm_config_nodedir/bin:$PATH

conformance=$PWD/../shared/conformance/run
git clone --quiet . "$scratch/perlio"
cd "$scratch/perlio"
node --version
npm ci --prefer-offline --no-audit --no-fund
node --eval 'require("fs-ext")'
npm test
if [ -f "$conformance" ]; then node "$conformance"; fi
