package main

import "github.com/tkpers/tkpers/internal/report"

// writeAdvice is what the terminal says about writing cards.
var writeAdvice = report.Phrases{}
