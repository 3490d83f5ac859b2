name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  full:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 20
      - run: .ci/run

  release:
    runs-on: ubuntu-latest
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 20
      - run: sudo apt-get update && sudo apt-get install -y vim zsh tmux htop libxml2-utils libstdc++6-arm64-cross
      - run: npm ci
      - run: npm run test:release

  suite:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest]
        node: [20, 22, 24, 26]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: ${{ matrix.node }}
      - run: npm ci
      - run: npm start
      - run: TTYSIG_SLOW=1 npm test

  freebsd:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: vmactions/freebsd-vm@v1
        with:
          copyback: false
          prepare: pkg install -y node npm gmake python3 bash zsh
          run: npm ci && npm start && npm test

  netbsd:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: vmactions/netbsd-vm@v1
        with:
          copyback: false
          prepare: /usr/sbin/pkg_add -u nodejs gmake python312 bash zsh
          run: export PYTHON=python3.12 && npm ci && npm start && npm test

  openbsd:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: vmactions/openbsd-vm@v1
        with:
          copyback: false
          prepare: pkg_add node gmake python%3 bash zsh
          run: export CC=cc CXX=c++ && npm ci && npm start && npm test
