name: Windows

on:
  push:
    branches: [main]
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  tests:
    runs-on: windows-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python installer/bootstrap.py test -q

  installer:
    runs-on: windows-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: choco install nsis --no-progress --yes
      - run: python installer/build.py

      - name: Install, self-test, upgrade and uninstall
        shell: pwsh
        run: |
          function Invoke-Program($program, $arguments) {
            $process = Start-Process $program -ArgumentList $arguments -Wait -PassThru
            if ($process.ExitCode) { throw "$program $arguments ended with $($process.ExitCode)" }
          }
          function Assert-Path($path, $exists) {
            if ((Test-Path $path) -ne $exists) { throw "${path}: expected exists = $exists" }
          }
          $setup = (Get-Item dist\*-setup.exe).FullName
          $folder = "$env:LOCALAPPDATA\Programs\Ink Planner"
          $plant = "$env:LOCALAPPDATA\InkPlanner\kept.inkplan"
          $installed = "$folder\InkPlanner.exe", "HKCU:\Software\Classes\.inkplan",
            "$env:APPDATA\Microsoft\Windows\Start Menu\Programs\Ink Planner.lnk"

          Invoke-Program $setup /S
          $installed | ForEach-Object { Assert-Path $_ $true }
          $env:PATH = "$env:SystemRoot\System32"
          & "$folder\ink-planner.exe" self-test
          if ($LASTEXITCODE) { throw "The self-test failed" }
          Invoke-Program "$folder\InkPlanner.exe" self-test

          New-Item -ItemType Directory -Force (Split-Path $plant) | Out-Null
          & "$folder\ink-planner.exe" convert sample:ink-today $plant
          Invoke-Program $setup /S
          & "$folder\ink-planner.exe" check $plant
          if ($LASTEXITCODE) { throw "The plant did not survive the upgrade" }

          Invoke-Program "$folder\uninstall.exe" /S
          $installed | ForEach-Object { Assert-Path $_ $false }
          Assert-Path $plant $true

      - uses: actions/upload-artifact@v4
        with:
          name: ink-planner-setup
          path: dist/*-setup.exe
          if-no-files-found: error
