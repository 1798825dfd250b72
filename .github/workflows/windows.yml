name: Windows installer

on:
  workflow_dispatch:
  push:
    branches: [main]
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    runs-on: windows-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: choco install nsis --yes --no-progress
      - name: Build, self-test and pack
        run: python installer/start.py build
      - name: Install, self-test, upgrade and uninstall
        run: .venv/Scripts/python -m installer.check_setup (Get-Item dist/GaitLab-*-setup.exe).FullName
      - name: Tests, without the public recordings
        run: Remove-Item Env:CI; python installer/start.py test
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: GaitLab-windows
          path: |
            dist/*.exe
            dist/selftest*.txt
