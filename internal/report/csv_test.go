package report

import (
	"strings"
	"testing"
)

type line []string

func (l line) Cells() []string { return l }
func (l line) String() string  { return strings.Join(l, " ") }

func TestCSVHoldsNoFormula(t *testing.T) {
	row := line{"=1+1", "+1", "-1", "@x", "\tx", "\rx", "", "a=b", "'t Hooft"}
	const want = "h\n'=1+1,'+1,'-1,'@x,'\tx,'\\u000Dx,,a=b,'t Hooft\n"
	var whole, streamed strings.Builder
	if err := Write(&whole, CSV, []string{"h"}, []line{row}); err != nil || whole.String() != want {
		t.Errorf("Write: %q, %v", whole.String(), err)
	}
	NewStream(&streamed, CSV, []string{"h"}).Add(row)
	if streamed.String() != want {
		t.Errorf("Stream: %q", streamed.String())
	}
}
