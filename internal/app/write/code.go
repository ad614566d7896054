package write

import (
	"errors"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/pcsc"
)

// A refusal is an error that brings its code for the journal.
type refusal struct {
	report.Message
	code journal.Code
}

// causes has the codes of the errors of other packages. The first that fits counts.
var causes = []struct {
	err  error
	code journal.Code
}{
	{writer.ErrOld, journal.OldCard},
	{writer.ErrKVK, journal.NotEGK},
	{writer.ErrNotEGK, journal.NotEGK},
	{writer.ErrWrongCAN, journal.WrongCAN},
	{writer.ErrContactless, journal.Contactless},
	{writer.ErrKeys, journal.WrongKeys},
	{writer.ErrReadBack, journal.Differs},
	{keys.ErrNotListed, journal.NoKeys},
	{batch.ErrNotInBatch, journal.NotInBatch},
	{journal.ErrNoneFree, journal.NoRecord},
	{journal.ErrExists, journal.NoRecord},
	{journal.ErrInDoubt, journal.NoRecord},
	{pcsc.ErrMute, journal.Mute},
	{pcsc.ErrSharing, journal.Busy},
	{apdu.ErrRemoved, journal.Removed},
	{apdu.ErrReset, journal.Busy},
}

func codeOf(err error) journal.Code {
	var own refusal
	if errors.As(err, &own) {
		return own.code
	}
	for _, cause := range causes {
		if errors.Is(err, cause.err) {
			return cause.code
		}
	}
	return journal.OtherFault
}

// code returns why the card is not done, if so.
func (j *job) code() journal.Code {
	switch e := &j.event; {
	case e.Result == journal.Failed && e.ICCSN != iccsn.ICCSN{} && !e.ICCSN.IsTest():
		return journal.NotTestCard
	case e.Result == journal.Failed:
		return codeOf(e.Reason)
	case e.Result == journal.Incomplete && len(e.Skipped) > 0:
		return journal.Skipped
	case e.Result == journal.Incomplete:
		return journal.Certificate
	}
	return ""
}

// noteTurnedAway appends a card that the run has not taken to the journal. Where
// the code says why, its words are the text, which then repeats nothing that was entered.
func (j *job) noteTurnedAway() error {
	if !j.keepsJournal() {
		return nil
	}
	e, code := &j.event, j.code()
	reason := code.Tell()
	if code == journal.OtherFault {
		reason = e.Reason
	}
	return j.journal.Append(journal.Entry{
		ICCSN: e.ICCSN, Printed: j.printed, Action: e.Action, Result: journal.TurnedAway, Reader: e.Reader, Code: code, Reason: j.ui.Wording.Text(reason),
	})
}
