package write

import (
	"errors"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/pcsc"
)

// This advice may have words of the front end.
const (
	GiveRole       = "give a test PKI or an HBA"
	BuildForIssuer = "ask the card's issuer for theirs, and build %s again with that variant, or give a list of them"
)

// judge sets the card's result from the error that ended the work, if any.
func (j *job) judge(err error) {
	e := &j.event
	switch {
	case errors.Is(err, errNotChosen), errors.Is(err, errEnded):
		e.Result, e.Reason = PassedOver, report.Msg("%w", err)
	case err != nil:
		e.Result, e.Reason = journal.Failed, report.Msg("%w", err)
	case len(j.shortfalls) > 0:
		e.Result, e.Reason = journal.Incomplete, report.List("; ", j.shortfalls)
	default:
		e.Result = journal.Done
		if _, unmended := j.known.Unmended(j.Action); j.Updates() && !unmended.IsZero() {
			j.warn("%v", unmended)
		}
	}
}

// noteSkips notes the files that were not written. Neighbours with the same reason share it.
func (j *job) noteSkips(skipped []writer.Skip) {
	var parts []report.Message
	for i, skip := range skipped {
		reason := report.Msg("%w", skip.Err)
		if errors.Is(skip.Err, writer.ErrNoRole) {
			reason = reason.Advise(GiveRole)
		}
		j.event.Skipped = append(j.event.Skipped, Skip{skip.File, reason})
		if i+1 < len(skipped) && errors.Is(skipped[i+1].Err, skip.Err) {
			parts = append(parts, report.Msg("%s", skip.File))
		} else {
			parts = append(parts, report.Msg("%s (%w)", skip.File, reason))
		}
	}
	if len(parts) > 0 {
		j.shortfalls = append(j.shortfalls, report.Msg("not written: %w", report.List(", ", parts)))
	}
}

// advise adds to a failure what the operator can do about it.
func (s *station) advise(err error) error {
	failure := report.Msg("%w", err)
	switch {
	case errors.Is(err, writer.ErrKeys) && s.Keys.List != nil:
		return report.Msg("%w. They are %v", err, s.keyring.Tell()).Advise("ask the card's issuer for the right ones")
	case errors.Is(err, writer.ErrKeys):
		return report.Msg("%w. The batch derives them by %v", err, s.keyring.Tell()).Advise(BuildForIssuer, s.batch.Path(batch.OrderFile))
	case s.Plain && (errors.Is(err, writer.ErrAccessRules) || errors.Is(err, apdu.SecurityStatusNotSatisfied)):
		return failure.Advise("leave out %v", option.Plain)
	case errors.Is(err, writer.ErrShortReader): // it brings its own advice
	case s.MaxAPDU == 0 && errors.Is(err, apdu.WrongLength):
		return failure.Advise("if the reader has no extended length, give %v 261", option.MaxAPDU)
	case errors.As(err, new(pcsc.Error)): // it brings its own advice
	case errors.Is(err, apdu.ErrRemoved), errors.Is(err, apdu.ErrReset):
		return failure.Advise("present it again to finish it")
	}
	return err
}
