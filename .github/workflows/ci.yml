name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    # Fixes the versions of QEMU, clang-format and the compilers that instruction counts depend on.
    container: debian:12
    timeout-minutes: 20
    steps:
      # Without git, checkout gives no repository, and CI installs from one.
      - run: apt-get update && apt-get install --yes --no-install-recommends ca-certificates git
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory '*'
      - run: .ci/run
