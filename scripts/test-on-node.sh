#!/usr/bin/env bash
# Tests the last commit on another Node, on Linux: scripts/test-on-node.sh 24
# It works in a clone, because fs-ext must be compiled for that Node.
set -euo pipefail
cd "$(dirname "$0")/.."
version=${1:?Give a version of Node, such as 24.}

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
package=node-linux-$(node --print process.arch)
npm install --prefix "$scratch/node" --no-audit --no-fund "$package@$version"
export npm_config_nodedir=$scratch/node/node_modules/$package
export PATH=$npm_config_nodedir/bin:$PATH

conformance=$PWD/../shared/conformance/run
git clone --quiet . "$scratch/perlio"
cd "$scratch/perlio"
node --version
npm ci --prefer-offline --no-audit --no-fund
npm test
if [ -f "$conformance" ]; then node "$conformance"; fi
