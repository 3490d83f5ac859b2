#!/bin/sh
# All that a release needs beyond .ci/run. It leaves the release's binaries in prebuilds/.
set -ex
export TTYSIG_FULL=1
. scripts/programs.sh
[ -e /usr/aarch64-linux-gnu/lib/libstdc++.so.6 ] || need_debian libstdc++6-arm64-cross

npm test
npm run test:simulated
npm run prebuilds -- --verify || npm run prebuilds
npm run prebuilds -- freebsd-x64 netbsd-x64 openbsd-x64
npm run test:package
npm run test:runtimes
