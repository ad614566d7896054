package build

import (
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
)

func TestListThatHasLostItsRegister(t *testing.T) {
	o := officeWithDraft(t)
	book := must(excelize.OpenFile(o.path("a/cards.xlsx")))
	defer book.Close()
	options := Options{Order: o.path("list.xlsx"), Dir: o.path("complete"), NoPDF: true}
	o.do(book.SaveAs(options.Order))
	if w := o.run("1:0001 2:0002", options).Warnings; len(w) != 1 || w[0].Kind != order.MissingSetting {
		t.Errorf("got the warnings %v, want one for the register", w)
	}

	sheet := book.GetSheetName(0)
	o.do(book.SetCellStr(sheet, must(book.SearchSheet(sheet, `^8027.*2$`, true))[0], ""))
	o.do(book.Save())
	options.Dir = o.path("b")
	for _, result := range []Result{must(Check(o.Context(), options, report.UI{})), must(Run(o.Context(), options, report.UI{}))} {
		if f := result.Faults; len(f) != 1 || !strings.Contains(f[0].Cause.Advice(), "register") || o.has("b") {
			t.Errorf("got the faults %v, want one that asks for the register", f)
		}
	}
}
