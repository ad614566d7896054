package main

import "github.com/tkpers/tkpers/internal/report"

// batchAdvice is what the terminal says about batches and tables.
var batchAdvice = report.Phrases{}
