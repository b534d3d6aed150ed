version: "2"
linters:
  default: standard
  enable: [errorlint, gocritic, revive, unconvert, unparam, nolintlint]
  settings:
    errcheck:
      # What goes to the terminal has nowhere to report its failure.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    nolintlint:
      require-explanation: true
      require-specific: true
formatters:
  enable: [gofmt]
