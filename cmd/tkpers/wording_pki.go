package main

import (
	"github.com/tkpers/tkpers/internal/app/authority"
	"github.com/tkpers/tkpers/internal/app/file"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
)

// pkiAdvice is what the terminal says about PKIs and single files.
var pkiAdvice = report.Phrases{
	authority.ListensAt: "The responder of %s listens at %s. Ctrl-C ends it.",
	authority.NamePKI:   "%v must name the folder that 'build --pki' or 'pki init' has made",
	file.SeeExample:     "tkpers file list shows an example",
	file.SeeNames:       "tkpers file list shows the names",
	pki.MakeFirst:       "make one with 'tkpers pki init %[1]s' or 'tkpers build --pki %[1]s'",
	pki.NameOwnFolder:   "name the folder that 'build --pki' or 'pki init' made, not a batch's pki/",
}
