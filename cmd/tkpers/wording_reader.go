package main

import "github.com/tkpers/tkpers/internal/report"

// readerAdvice is what the terminal says about readers.
var readerAdvice = report.Phrases{}
