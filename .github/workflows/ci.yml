name: CI

on:
  push:
  pull_request:
  schedule:
    - cron: "0 3 * * 0"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    if: github.event_name == 'push' || github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    # Debian 12 has chromium and clang-format-19, which the script installs as root.
    container: python:3.14-bookworm
    steps:
      - uses: actions/checkout@v7
      - run: scripts/test

  weekly:
    if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    strategy:
      fail-fast: false
      matrix:
        include:
          - { script: scripts/test --slow, image: "python:3.14-bookworm" }
          - { script: scripts/test-sanitizers, image: "python:3.14-bookworm" }
          - { script: scripts/test-install, image: "python:3.14-bookworm" }
          - { script: scripts/test-conda-sage, image: "condaforge/miniforge3" }
    name: ${{ matrix.script }}
    runs-on: ubuntu-latest
    container:
      image: ${{ matrix.image }}
      # The sanitizers need setarch -R, which Docker's default profile forbids.
      options: --security-opt seccomp=unconfined
    steps:
      - uses: actions/checkout@v7
      # The install scripts clone the checkout, which belongs to another user.
      - run: git config --global --add safe.directory '*'
      - run: ${{ matrix.script }}

  wheels:
    if: github.event_name == 'push' && github.ref_type == 'tag'
    needs: test
    strategy:
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version-file: .python-version
      - run: scripts/build-wheels
      - uses: actions/upload-artifact@v7
        with:
          name: dist-${{ matrix.os }}
          path: dist/*.whl

  sdist:
    if: github.event_name == 'push' || github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version-file: .python-version
      - run: scripts/build-sdist
      - uses: actions/upload-artifact@v7
        with:
          name: dist-source
          path: dist/*.tar.gz

  publish:
    if: github.event_name == 'push' && github.ref_type == 'tag'
    needs: [sdist, wheels]
    runs-on: ubuntu-latest
    environment: pypi
    permissions:
      id-token: write # for PyPI's trusted publishing
    steps:
      - uses: actions/download-artifact@v8
        with:
          pattern: dist-*
          path: dist
          merge-multiple: true
      - name: Check that the tag is v and the package's version
        run: ls "dist/sage_gdelta-${GITHUB_REF_NAME#v}.tar.gz"
      - uses: pypa/gh-action-pypi-publish@release/v1
