# Runs .ci/run without the recorded cases and real files, which are other people's work and are not in this repository.
# The tests that need them are reported as skipped, so a pass here does not show agreement with those records.
# Every other test must run, those against Debian 12's real cupsd too: a missing program fails the job.
name: CI
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
jobs:
  test:
    name: Debian 12, without the recorded cases
    runs-on: ubuntu-latest
    timeout-minutes: 60
    container:
      image: node:20-bookworm
      # The tests start cupsd in namespaces of their own, and mount folders there.
      options: --privileged --init
    env:
      CUPSCONF_TEST_DATA: none
    steps:
      - uses: actions/checkout@v4
        with:
          # The checks install the package from a git URL of this checkout.
          fetch-depth: 0
          persist-credentials: false
      - name: Let git trust the checkout, which belongs to the runner's user
        run: chown -R root:root .
      - run: npm install --global npm@11
      - name: Install micromamba, with which .ci/run gets actionlint
        uses: mamba-org/setup-micromamba@v2
        with:
          micromamba-binary-path: /usr/local/bin/micromamba
          init-shell: none
      - run: bash .ci/run
      - name: Say what was left out
        if: ${{ !cancelled() }}
        run: echo "::notice::The tests that need the recorded cases and real files were skipped."
  action:
    name: The action, on a default checkout
    runs-on: ubuntu-latest
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: ./
        with:
          paths: test/fixtures/office.conf
          cups: debian-12
          # The file is a test's sample, which a pull request may well change.
          allow-widening: true
