package main

import (
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
)

// writeAdvice is what the terminal says about writing cards.
var writeAdvice = report.Phrases{
	reader.EnterPIN:   "type it, or send it as a line on standard input",
	reader.ReaderGone: "%s is gone: %v. Waiting for it; Ctrl-C ends the run.",
}
