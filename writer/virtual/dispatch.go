package virtual

import (
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

// reply is a plain response.
type reply struct {
	apdu.Response
	// secret says that the data must travel enciphered.
	secret bool
}

func status(s apdu.Status) reply { return reply{Response: apdu.Response{Status: s}} }

func success(data []byte) reply { return reply{Response: apdu.Response{Data: data, Status: apdu.OK}} }

// A form says which fields follow a command's header: the cases of ISO 7816-3.
type form uint8

const (
	bare form = 1 << iota
	withLe
	withData
	withBoth
)

func formOf(cmd sm.Command) form {
	switch hasData, hasLe := len(cmd.Data) > 0, cmd.Ne > 0; {
	case hasData && hasLe:
		return withBoth
	case hasData:
		return withData
	case hasLe:
		return withLe
	}
	return bare
}

type instruction struct{ cla, ins byte }

// The instructions that only a card needs to name (gemSpec_COS 14).
const (
	insChangePIN            = 0x24
	insDisablePIN           = 0x26
	insEnablePIN            = 0x28
	insSecurityOperation    = 0x2A
	insInternalAuthenticate = 0x88
	insListPublicKey        = 0xCA
)

// commands are those that a chip knows, with the forms that each takes.
type commands[C Chip] map[instruction]struct {
	forms form
	run   func(C, sm.Command) reply
}

var cardCommands = commands[*Card]{
	{0, apdu.InsReadRecord}:               {withLe, (*Card).readRecord},
	{0, insSearchRecord}:                  {withBoth, (*Card).searchRecord},
	{0, insUpdateRecord}:                  {withData, (*Card).updateRecord},
	{0, insAppendRecord}:                  {withData, (*Card).appendRecord},
	{0, insEraseRecord}:                   {bare, (*Card).eraseRecord},
	{apdu.ClaProprietary, insEraseRecord}: {bare, (*Card).deleteRecord},
	{0, insActivateRecord}:                {bare, (*Card).switchRecords},
	{0, insDeactivateRecord}:              {bare, (*Card).switchRecords},

	{0, apdu.InsSelect}:            {bare | withLe | withData | withBoth, (*Card).selectFile},
	{0, apdu.InsActivate}:          {bare, (*Card).setLifeCycle},
	{0, apdu.InsDeactivate}:        {bare, (*Card).setLifeCycle},
	{0, apdu.InsReadBinary}:        {withLe, (*Card).readBinary},
	{0, apdu.InsUpdateBinary}:      {withData, (*Card).updateBinary},
	{0, insWriteBinary}:            {withData, (*Card).writeBinary},
	{0, apdu.InsEraseBinary}:       {bare, (*Card).eraseBinary},
	{0, apdu.InsManageSecurity}:    {withData, (*Card).chooseKey},
	{0, apdu.InsGetChallenge}:      {withLe, (*Card).getChallenge},
	{0, apdu.InsAuthenticate}:      {withData | withBoth, (*Card).authenticate},
	{0, apdu.InsVerify}:            {withData, (*Card).verify},
	{0, insChangePIN}:              {withData, (*Card).changePIN},
	{0, insDisablePIN}:             {bare | withData, (*Card).switchPIN},
	{0, insEnablePIN}:              {bare | withData, (*Card).switchPIN},
	{0, apdu.InsResetRetryCounter}: {bare | withData, (*Card).resetRetryCounter},
	{0, insSecurityOperation}:      {withData | withBoth, (*Card).securityOperation},
	{0, insInternalAuthenticate}:   {withBoth, (*Card).internalAuthenticate},

	{apdu.ClaChained, apdu.InsGeneralAuthenticate}: {withData | withBoth, (*Card).generalAuthenticate},
	{0, apdu.InsGeneralAuthenticate}:               {withData | withBoth, (*Card).generalAuthenticate},

	{apdu.ClaProprietary, apdu.InsEraseBinary}:  {bare, (*Card).setLogicalEOF},
	{apdu.ClaProprietary, apdu.InsVerify}:       {bare, (*Card).getPINStatus},
	{apdu.ClaProprietary, apdu.InsAuthenticate}: {withData, (*Card).getRoleStatus},
	{apdu.ClaProprietary, apdu.InsGetChallenge}: {withLe, (*Card).getRandom},
	{apdu.ClaProprietary, insListPublicKey}:     {withLe, (*Card).listPublicKeys},
}

// Transmit runs a command and returns the response. A message that exceeds the
// card's buffer, in either direction, gives 6700. The only error is a state
// file that cannot be saved: the card then gives no answer until it can.
func (c *Card) Transmit(command []byte) ([]byte, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.security.nextCommand()
	var response apdu.Response
	if len(command) > 0 && command[0]&sm.ClaSecured == sm.ClaSecured {
		response = c.runSecured(command)
	} else {
		response = c.runPlain(command)
	}
	if c.unsaved && c.path != "" {
		if err := c.save(c.path); err != nil {
			return nil, err
		}
	}
	return response.Bytes(), nil
}

// runPlain ends the trusted channel, whatever the command (gemSpec_COS N031.600).
func (c *Card) runPlain(command []byte) apdu.Response {
	c.security.channel = nil
	cmd, err := sm.ParseCommand(command)
	if err != nil || len(command) > c.buffers.Command {
		return apdu.Response{Status: apdu.WrongLength}
	}
	r := cardCommands.run(c, cmd)
	if c.exceedsBuffer(cmd, r) {
		return apdu.Response{Status: apdu.WrongLength}
	}
	return r.Response
}

// runSecured answers a command that it cannot unwrap with a bare status, and
// ends the channel (gemSpec_COS N031.700).
func (c *Card) runSecured(command []byte) apdu.Response {
	// The answer goes under these keys even if the command agrees on new ones.
	channel := c.security.channel
	cmd, refusal := c.unwrap(command)
	if refusal != apdu.OK {
		c.security.channel = nil
		return apdu.Response{Status: refusal}
	}
	r := cardCommands.run(c, cmd)
	if c.security.channel == nil {
		return r.Response
	}
	if sm.ResponseSize(len(r.Data), r.secret) > c.buffers.SecuredResponse || cmd.Short && len(r.Data) > sm.MaxShortData {
		r = status(apdu.WrongLength)
	}
	return channel.session.WrapResponse(r.Response, r.secret)
}

func (c *Card) unwrap(command []byte) (sm.Command, apdu.Status) {
	outer, err := apdu.ParseCommand(command)
	if err != nil || len(command) > c.buffers.SecuredCommand {
		return sm.Command{}, apdu.WrongLength
	}
	if c.security.channel == nil {
		return sm.Command{}, apdu.IncorrectSMDO
	}
	cmd, err := c.security.channel.session.UnwrapCommand(outer)
	// Software for passports sends the short form under PACE. Nothing needs it elsewhere.
	if err != nil || cmd.Short && !c.security.channel.is(paceChannel) {
		return sm.Command{}, apdu.IncorrectSMDO
	}
	if cmd.Short && cmd.Wildcard() {
		cmd.Ne = sm.MaxShortData
	}
	return cmd, apdu.OK
}

func (table commands[C]) run(c C, cmd sm.Command) reply {
	handler, known := table[instruction{cmd.CLA, cmd.INS}]
	switch {
	case !known && cmd.CLA&^apdu.ClaProprietary != 0:
		return status(apdu.ClassNotSupported)
	case !known:
		return status(apdu.InstructionNotSupported)
	case handler.forms&formOf(cmd) == 0:
		return status(apdu.WrongLength)
	}
	return handler.run(c, cmd)
}

// securityOperation is PERFORM SECURITY OPERATION, whose parameters name the command.
func (c *Card) securityOperation(cmd sm.Command) reply {
	switch [2]byte{cmd.P1, cmd.P2} {
	case [2]byte{0x00, 0xBE}:
		return status(c.verifyCertificate(cmd))
	case [2]byte{0x9E, 0x9A}:
		return c.sign(c.security.signingKey, cmd)
	case [2]byte{0x80, 0x86}:
		return c.decipher(cmd)
	case [2]byte{0x86, 0xB8}:
		return c.transcipher(cmd)
	}
	return status(apdu.WrongParameters)
}
