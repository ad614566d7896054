package main

import (
	"github.com/tkpers/tkpers/internal/app/status"
	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
)

// writeAdvice is what the terminal says about writing cards.
var writeAdvice = report.Phrases{
	reader.EnterPIN:      "type it, or send it as a line on standard input",
	reader.ReaderGone:    "%s is gone: %v. Waiting for it; Ctrl-C ends the run.",
	write.WaitingForCard: "No card in %s: waiting for one. Ctrl-C ends the run.",
	write.EndingRun:      "Ending the run: a card in work is finished first. A second Ctrl-C abandons it.",
	write.GiveRole:       "give --pki DIR or --hba READER",
	write.BuildForIssuer: "ask the card's issuer for theirs, and run 'tkpers build %s -o NEW --variant V', or give a list of them with --keys",
	write.RehearseScript: "to rehearse, use 'tkpers sim --blank'",
	write.SeeStatus:      "see 'tkpers status %s', and finish cards that have their ICCSN without --script",
	write.ResolveDoubt: "if the script reached its end, finish that card without --script. " +
		"If not, have the card erased or destroyed, and free the record with 'tkpers status %s --release %v'",
	status.ResolveDoubts: "Present each card in doubt to 'tkpers write %s'. If no card has its ICCSN: tkpers status %[1]s --release ICCSN",
}
