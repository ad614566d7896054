version: "2"

run:
  tests: true

linters:
  default: standard
  enable:
    - copyloopvar
    - depguard
    - errorlint
    - forbidigo
    - gocritic
    - misspell
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - unparam
  settings:
    # Imports point down the rooms of docs/architecture.md. Each rule keeps one
    # room from those below it. Tests, and internal/testenv, may import anything.
    depguard:
      rules:
        front-ends:
          files: ["**/internal/{app,order,reader,batch,keys,pki,sheet,codec,sys,report}/**", "${config-path}/{writer,layout,vectors,kdf,iccsn,kvnr}/**", "!$test"]
          deny: [{pkg: github.com/tkpers/tkpers$}, {pkg: github.com/tkpers/tkpers/cmd}, {pkg: github.com/tkpers/tkpers/internal/web}]
        page: # cmd/tkpers starts the page, and the page knows no other front end
          files: ["**/internal/web/**", "!$test"]
          deny: [{pkg: github.com/tkpers/tkpers$}, {pkg: github.com/tkpers/tkpers/cmd}, {pkg: text/template, desc: only html/template keeps names as text}]
        site:
          files: ["**/internal/web/site/**", "!$test"]
          deny: [{pkg: github.com/tkpers/tkpers/internal/web}, {pkg: github.com/tkpers/tkpers/internal/app}]
        entry-point:
          files: ["${config-path}/*.go", "!$test"]
          deny: [{pkg: github.com/tkpers/tkpers/internal/web}]
        use-cases:
          files: ["**/internal/{order,reader,batch,keys,pki,sheet,codec,sys,report}/**", "${config-path}/{writer,layout,vectors,kdf,iccsn,kvnr}/**", "!$test"]
          deny: [{pkg: github.com/tkpers/tkpers/internal/app}]
        order:
          files: ["**/internal/{reader,batch,keys,pki,sheet,codec,sys,report}/**", "${config-path}/{writer,layout,vectors,kdf,iccsn,kvnr}/**", "!$test"]
          deny: [{pkg: github.com/tkpers/tkpers/internal/order}]
        reader:
          files: ["**/internal/{batch,keys,pki,sheet,codec,sys,report}/**", "${config-path}/{writer,layout,vectors,kdf,iccsn,kvnr}/**", "!$test"]
          deny: [{pkg: github.com/tkpers/tkpers/internal/reader}]
        batch:
          files: ["**/internal/{keys,pki,sheet,codec,sys,report}/**", "${config-path}/{writer,layout,vectors,kdf,iccsn,kvnr}/**", "!$test"]
          deny: [{pkg: github.com/tkpers/tkpers/internal/batch}]
        keys:
          files: ["**/internal/{pki,sheet,codec,sys,report}/**", "${config-path}/{writer,layout,vectors,kdf,iccsn,kvnr}/**", "!$test"]
          deny: [{pkg: github.com/tkpers/tkpers/internal/keys}]
        pki:
          files: ["**/internal/{sheet,codec,sys,report}/**", "${config-path}/{writer,layout,vectors,kdf,iccsn,kvnr}/**", "!$test"]
          deny: [{pkg: github.com/tkpers/tkpers/internal/pki}]
        writer:
          files: ["**/internal/{sheet,codec,sys,report}/**", "${config-path}/{layout,vectors,kdf,iccsn,kvnr}/**", "!$test"]
          deny: [{pkg: github.com/tkpers/tkpers/writer}]
        layout:
          files: ["**/internal/{sheet,codec,sys,report}/**", "${config-path}/{vectors,kdf,iccsn,kvnr}/**", "!$test"]
          deny: [{pkg: github.com/tkpers/tkpers/layout}]
        vectors:
          files: ["**/internal/{sheet,codec,sys,report}/**", "${config-path}/{kdf,iccsn,kvnr}/**", "!$test"]
          deny: [{pkg: github.com/tkpers/tkpers/vectors}]
        kdf:
          files: ["**/internal/{sheet,codec,sys,report}/**", "${config-path}/{iccsn,kvnr}/**", "!$test"]
          deny: [{pkg: github.com/tkpers/tkpers/kdf}]
        numbers:
          files: ["**/internal/{sheet,codec,sys,report}/**", "!$test"]
          deny: [{pkg: github.com/tkpers/tkpers/iccsn}, {pkg: github.com/tkpers/tkpers/kvnr}]
        sheet:
          files: ["**/internal/{codec,sys,report}/**", "!$test"]
          deny: [{pkg: github.com/tkpers/tkpers/internal/sheet}]
        codec:
          files: ["**/internal/{sys,report}/**", "!**/internal/report/paper/**", "!$test"] # a paper has a logo
          deny: [{pkg: github.com/tkpers/tkpers/internal/codec}]
        sys:
          files: ["**/internal/report/**", "!$test"]
          deny: [{pkg: github.com/tkpers/tkpers/internal/sys}]
        testenv:
          files: ["!$test", "!**/internal/testenv/**"]
          deny: [{pkg: github.com/tkpers/tkpers/internal/testenv}, {pkg: github.com/chromedp}]
        archived:
          files: ["!$test", "!**/layout/face/**", "!**/internal/report/paper/**"]
          deny: [{pkg: github.com/jung-kurt/gofpdf, desc: it is archived and must stay easy to replace}]
    forbidigo:
      analyze-types: true
      forbid:
        - pattern: ^(fmt\.Errorf|errors\.New)$
          msg: use report.Errorf, which a front end can word
        - pattern: ^(os\.(Stdin|Stdout|Stderr|Args|Exit|Getenv|LookupEnv|Environ)|signal\..*|fmt\.Print.*|log\.Print.*)$
          msg: the terminal, the environment and signals belong to cmd/
    errcheck:
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    misspell:
      # German words that look like English slips.
      ignore-rules: [adresse, als, autor, indikation, ist, initialisierung, interaktion, konstruktion, kontext, oder, organisation, produktion, programm, sie, signatur, titel, unter]
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    rules:
      - linters: [forbidigo]
        path: _test\.go$|(^|/)(cmd|bench|internal/testenv|internal/report)/
      # A deferred Close only releases. Code that writes checks an explicit Close.
      - linters: [errcheck]
        source: '^\s*defer .*\.Close\(\)'

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
