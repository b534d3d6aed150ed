name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    env:
      CGO_ENABLED: "0"
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-go@v6
        with:
          go-version-file: go.mod
      - run: go test -timeout 30m ./...
      - run: go run ./cmd/surfmove demo

  race:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-go@v6
        with:
          go-version-file: go.mod
      # The race detector cannot see what assembly reads and writes.
      - run: go test -race -tags purego -timeout 80m ./...

  everything:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    container: golang:1.26-bookworm
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0 # the API is compared with an earlier commit's
      - run: git config --global --add safe.directory "$PWD"
      - run: .ci/run
