package sim

import (
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/report"
)

func TestEachStateThatIsNotServedGetsAWarning(t *testing.T) {
	m := must(fromImage("../verify/testdata/pin-and-folder-states.xml", keys.Options{}))
	got := report.List("\n", m.Warnings).String()
	for _, state := range []string{"DF.NFD has the life cycle status DEACTIVATED", "PIN.CH is a transport PIN (transportPIN)", "PIN.CH has 1 of 3 tries left"} {
		if want := state + "; this state is not served"; !strings.Contains(got, want) {
			t.Errorf("got %q, want %q in it", got, want)
		}
	}
}
