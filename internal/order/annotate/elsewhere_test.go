package annotate

import (
	"testing"

	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
)

func TestAFaultInAnotherFileMarksNoCell(t *testing.T) {
	fault := report.Fault{File: "profiles.xlsx", Sheet: "DPE", Row: 2, Letter: "B", Cause: report.Msg("wrong")}
	marks, unplaced := marksOf(findingsOf(order.Findings{Faults: []report.Fault{fault}}), nil)
	if len(marks) != 0 || !unplaced {
		t.Errorf("got %d marks and unplaced %v, want none and true", len(marks), unplaced)
	}
}
