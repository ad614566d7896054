package main

import (
	"github.com/tkpers/tkpers/internal/app/export"
	"github.com/tkpers/tkpers/internal/app/print"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
)

// batchAdvice is what the terminal says about batches and tables.
var batchAdvice = report.Phrases{
	sheet.NameOldEncoding:   "give --encoding cp850 for a file from DOS or macintosh for one from a Mac, or %v",
	sheet.NameLatinEncoding: "give --encoding windows-1252 or --encoding iso-8859-15",

	print.ChooseAnotherName: "choose another name with -o",
	print.NameThePDF:        "name the PDF itself with -o",
	export.NameFolder:       "name the export's folder with -o",
	export.NameTemplate:     "--as %s fills an existing <card> image: name one with --template, or use --as cardimage",
}
