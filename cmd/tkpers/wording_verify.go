package main

import (
	"github.com/tkpers/tkpers/internal/app/cardkeys"
	"github.com/tkpers/tkpers/internal/app/verify"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/keys/check"
	"github.com/tkpers/tkpers/internal/report"
)

// verifyAdvice is what the terminal says about verifying cards and keys.
var verifyAdvice = report.Phrases{
	verify.ExtendedLength: "that takes a reader with extended length, and no --max-apdu below 262",
	verify.FindVariant:    "'tkpers keys identify' looks for the card's variant",
	verify.ReadKVK:        "'tkpers read' shows it, and checks its checksum",
	verify.LockIt:         "'tkpers read' shows its lock, and 'tkpers write' with its batch or its issuer locks it",
	verify.FeedCards:      "Put the cards into %s, one after the other. Ctrl-C ends with the report.",
	keys.SaveAsCSV:        "save the keys as CSV, as --format csv does",
	check.CheckTheRest:    "'tkpers keys check' explains the rest.",
	cardkeys.IdentifyIt:   "use keys identify",
}
