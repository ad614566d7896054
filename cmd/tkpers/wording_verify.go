package main

import "github.com/tkpers/tkpers/internal/report"

// verifyAdvice is what the terminal says about verifying cards and keys.
var verifyAdvice = report.Phrases{}
