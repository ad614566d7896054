package writer_test

import (
	"strings"
	"testing"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
)

func TestASwitchedOnPINIsExplainedByItsState(t *testing.T) {
	for want, state := range map[string]layout.PINState{
		"switch it off with another": {Failed: 2},
		"unblock the PIN":            {Failed: 3},
		"replace the transport PIN":  {Transport: layout.TransportPIN},
	} {
		card := trustingIn(oldEmergency(), layout.PasswordStates{PIN: state, Switched: []layout.PIN{layout.MRPINNFD}})
		result, err := write(card, writer.Job{Target: emergency(newContent(true), 3000, 600), Role: physician})
		if err != nil || len(result.Skipped) != len(nfdFiles) || !strings.Contains(result.Skipped[0].Reason, want) {
			t.Errorf("got the skipped files %v and %v, want the NFD's with %q", result.Skipped, err, want)
		}
	}
}
