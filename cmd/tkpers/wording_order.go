package main

import (
	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/order/annotate"
	"github.com/tkpers/tkpers/internal/report"
)

// orderAdvice is what the terminal says about orders.
var orderAdvice = report.Phrases{
	order.SeeCategories: "'tkpers categories' lists them",
	order.SeeRanges:     "'tkpers kvnr ranges' lists those of the insurers",
	order.FreeKVNRs: "a category has ten KVNRs in a range: give a further range with --kvnr-prefix ('tkpers kvnr ranges' lists them), " +
		"free those of a batch that was never delivered with 'tkpers register release', or state a KVNR",
	annotate.ListAll:     "--format csv lists them all",
	annotate.SplitOrList: "split the order, or list its faults with --format csv",
	build.NameFolder:     "name the batch's folder with -o",
	build.GiveMasters:    "give them with --master-keys FILE or " + masterKeysVariable + ". For the published ones, build a copy of it under another name",
}
