package main

import "github.com/tkpers/tkpers/internal/report"

// pkiAdvice is what the terminal says about PKIs and single files.
var pkiAdvice = report.Phrases{}
