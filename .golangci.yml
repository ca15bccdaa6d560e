version: "2"
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - errorlint
    - nilnesserr
    - revive
    - unconvert
  settings:
    revive:
      rules:
        - name: package-comments
        - name: exported
          arguments: [disableStutteringCheck]
  exclusions:
    rules:
      - {path: internal/, text: "exported:"}
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
