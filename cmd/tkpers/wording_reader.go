package main

import (
	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/app/sim/testhub"
	"github.com/tkpers/tkpers/internal/reader/doctor"
	"github.com/tkpers/tkpers/internal/report"
)

// readerAdvice is what the terminal says about readers.
var readerAdvice = report.Phrases{
	doctor.InsertEGK:     "insert an eGK; a blank card needs write --script",
	doctor.UseScript:     "personalise it with write --script",
	doctor.LimitCommands: "give --max-apdu %d, or use another reader",
	sim.HowToPull:        "Ctrl-C pulls it.",
	sim.NameACard:        "name a card: BATCH --iccsn ICCSN, --image FILE or --fault NAME; or give --blank",
	testhub.ListensAt:    "The terminal listens at %s. Ctrl-C ends it.",
}
