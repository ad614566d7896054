package virtual

import (
	"errors"

	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/pace"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

// chooseCAN is the MSE SET that chooses SK.CAN, for both the internal and the
// external authentication (gemSpec_COS 14.9.9.7, 14.9.9.8).
func (c *Card) chooseCAN(cmd sm.Command) apdu.Status {
	answer := pace.JudgeChoice(cmd.Data, c.secrets.CAN != "")
	if s := &c.security; answer == apdu.OK {
		s.canChosen, s.key, s.roleKey, s.internalKey = true, nil, "", nil
	}
	return answer
}

// startPACE answers the first step. SK.CAN allows it always, on both interfaces.
func (c *Card) startPACE(cmd sm.Command) reply {
	return c.stepPACE(pace.NewCard(pace.FromCAN(c.secrets.CAN), c.random), cmd)
}

// stepPACE answers one step (gemSpec_COS N085.064). Any failure ends the run,
// and also the channel of an earlier one.
func (c *Card) stepPACE(run *pace.Card, cmd sm.Command) reply {
	s := &c.security
	answer, session, err := run.Answer(cmd.Command)
	refusal := paceStatus(err)
	if !cmd.Wildcard() {
		refusal = apdu.WrongLength
	}
	switch {
	case refusal != apdu.OK:
		if s.channel.is(paceChannel) {
			s.channel = nil
		}
		return status(refusal)
	case session != nil:
		s.channel = &trustedChannel{kind: paceChannel, session: session}
	default:
		s.nextStep = func(cmd sm.Command) reply { return c.stepPACE(run, cmd) }
	}
	return success(answer)
}

// paceStatus is the status word for the outcome of a step. gemSpec_COS has one
// only for a wrong token, and leaves it to the host to avoid the other faults.
func paceStatus(err error) apdu.Status {
	switch {
	case err == nil:
		return apdu.OK
	case errors.Is(err, pace.ErrToken):
		return apdu.AuthenticationFailure
	case errors.Is(err, pace.ErrOrder):
		return apdu.ConditionsNotSatisfied
	case errors.Is(err, pace.ErrData):
		return apdu.WrongData
	}
	return noDiagnosis
}
