package main

import (
	"github.com/tkpers/tkpers/internal/app/export"
	"github.com/tkpers/tkpers/internal/app/print"
	"github.com/tkpers/tkpers/internal/app/replace"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/register"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
)

// batchAdvice is what the terminal says about batches and tables.
var batchAdvice = report.Phrases{
	batch.BuildFirst:      "make one with 'tkpers build ORDER -o BATCH'",
	batch.BuildFromFile:   "make one with 'tkpers build %s -o BATCH'",
	batch.GiveMasters:     "give them with --master-keys FILE or " + masterKeysVariable + ", or its cards' keys with --keys %s",
	batch.GiveNoMasters:   "it has the published ones, so give neither --master-keys nor " + masterKeysVariable,
	replace.RegisterFirst: "run 'tkpers register add %s --register FILE', and name that file with %s",
	register.MakeFirst:    "the first build or 'register add' makes it",
	register.SeeList:      "'register list' shows what it holds",

	sheet.NameOldEncoding:   "give --encoding cp850 for a file from DOS or macintosh for one from a Mac, or %v",
	order.FailsVerification: "tkpers verify will fail this card",
	sheet.NameLatinEncoding: "give --encoding windows-1252 or --encoding iso-8859-15",

	print.ChooseAnotherName: "choose another name with -o",
	print.NameThePDF:        "name the PDF itself with -o",
	export.NameFolder:       "name the export's folder with -o",
	export.NameFile:         "name the encrypted export's file with -o",
}
