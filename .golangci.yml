version: "2"
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - errorlint
    - forbidigo
    - gocritic
    - misspell
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
  settings:
    errcheck:
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    forbidigo:
      forbid:
        - pattern: ^rapid\.Check$
          msg: use property.Check, which has a fixed seed
    misspell:
      ignore-rules: [neighbour, neighbours, licence]
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    rules:
      - path: example\w*_test\.go # Examples clean up as a user would.
        linters: [errcheck]
        source: '^\s*defer '
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
