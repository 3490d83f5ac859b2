name: CI

on: [push, pull_request]

permissions:
  contents: read

env:
  # For the jobs that do not run scripts/programs.sh. A test whose program is missing is skipped.
  LINUX_PROGRAMS: procps git vim zsh less tmux htop libxml2-utils fzf
  MACOS_PROGRAMS: tmux htop fzf

jobs:
  full:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 20
      - uses: mamba-org/setup-micromamba@v3
        with:
          init-shell: none
      - name: Let the tests make namespaces
        run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - run: .ci/run

  # The binaries that a release ships. Every job that needs them takes these.
  prebuilds:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 20
      - uses: mamba-org/setup-micromamba@v3
        with:
          init-shell: none
      - run: npm ci --ignore-scripts
      - run: . scripts/programs.sh && npm run prebuilds
      # An artifact loses its files' run bits.
      - run: tar cf prebuilds.tar prebuilds
      - uses: actions/upload-artifact@v7
        with:
          name: prebuilds
          path: prebuilds.tar

  release:
    needs: prebuilds
    runs-on: ubuntu-latest
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 20
      - uses: mamba-org/setup-micromamba@v3
        with:
          init-shell: none
      - uses: actions/download-artifact@v8
        with:
          name: prebuilds
      - run: tar xf prebuilds.tar && rm prebuilds.tar
      - name: Let the tests make namespaces
        run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - run: npm ci
      - run: npm run test:release

  shipped:
    needs: prebuilds
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, macos-15-intel]
        node: [20, latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: ${{ matrix.node }}
      - &linux-programs
        if: runner.os == 'Linux'
        run: sudo apt-get update && echo "$LINUX_PROGRAMS" | xargs sudo apt-get install -y
      - &macos-programs
        if: runner.os == 'macOS'
        run: echo "$MACOS_PROGRAMS" | xargs brew install
      - uses: actions/download-artifact@v8
        with:
          name: prebuilds
      - run: tar xf prebuilds.tar && rm prebuilds.tar
      - name: Leave only the shipped binaries to be loaded
        run: npm ci && rm -r build && npm run prepublishOnly
      - run: node dist/cli/main.js probe
      - run: TTYSIG_SLOW=1 npx jest
      - name: Run those for musl
        if: runner.os == 'Linux' && matrix.node == 20
        run: docker run --rm --init -v "$PWD:/ttysig" -w /ttysig node:20-alpine node test/package/smoke.mjs

  # Each Node comes with its own npm.
  source:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest]
        node: [20, 22, 24, latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: ${{ matrix.node }}
      - *linux-programs
      - *macos-programs
      - run: npm ci && npm start
      - name: node-pty is there for its tests
        run: node -e 'assert(require("optional-node-pty").spawn)'
      - run: TTYSIG_SLOW=1 npm test
      - name: ttysig build
        run: rm -r build && node dist/cli/main.js build && node dist/cli/main.js probe

  freebsd:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: vmactions/freebsd-vm@v1
        with:
          copyback: false
          prepare: pkg install -y node npm gmake python3 git bash zsh
          run: >-
            npm ci && npm start && npm test &&
            rm -r build && node dist/cli/main.js build && node dist/cli/main.js probe

  netbsd:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: vmactions/netbsd-vm@v1
        with:
          copyback: false
          prepare: /usr/sbin/pkg_add -u nodejs gmake python312 git-base bash zsh
          run: >-
            export PYTHON=python3.12 && npm ci && npm start && npm test &&
            rm -r build && node dist/cli/main.js build && node dist/cli/main.js probe

  openbsd:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: vmactions/openbsd-vm@v1
        with:
          copyback: false
          prepare: pkg_add node gmake python%3 git bash zsh
          run: >-
            export CC=cc CXX=c++ && npm ci && npm start && npm test &&
            rm -r build && node dist/cli/main.js build && node dist/cli/main.js probe
