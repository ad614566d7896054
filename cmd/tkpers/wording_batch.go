package main

import (
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
)

// batchAdvice is what the terminal says about batches and tables.
var batchAdvice = report.Phrases{
	sheet.NameOldEncoding:   "give --encoding cp850 for a file from DOS or macintosh for one from a Mac, or %v",
	sheet.NameLatinEncoding: "give --encoding windows-1252 or --encoding iso-8859-15",
}
