// Package writer reads and writes a health card through any [apdu.Transport].
// It knows the card's procedures, and neither where the data come from nor how
// the keys were made.
package writer

import (
	"errors"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/channel"
	"github.com/tkpers/tkpers/writer/internal/pace"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

// Why a card cannot be used at all.
var (
	ErrNotEGK            = report.Errorf("the card is not an eGK")
	ErrContactless error = report.Msg("the card does not give its ICCSN without PACE, as on a contactless reader").Advise("use the contact slot")
)

// shortBuffers are assumed of a card that does not state its own: short APDUs.
var shortBuffers = layout.Buffers{Command: 261, Response: 258, SecuredCommand: 261, SecuredResponse: 258}

// A Session is the dialogue with one card, from its insertion or reset on.
// Nothing else may talk to the card meanwhile.
type Session struct {
	transport   apdu.Transport
	options     Options
	channel     *channel.Channel // nil while there is none
	paced       bool             // channel, if there is one, is that of PACE
	can         string           // of a contactless card
	buffers     layout.Buffers
	number      iccsn.ICCSN
	card        layout.Card // what has been read or written so far
	verified    []layout.PIN
	switchedOff []layout.PIN
	pinFailed   bool
	pukTried    bool
	service     kdf.Service   // that of the channel, also while a read in the clear has ended it
	keys        Keys          // those that opened the channel
	rights      layout.Flags  // those of the authenticated role
	folder      layout.Folder // the one that is selected
	hcaKnown    bool          // DF.HCA was selected, so that card.Locked is what the card says

	carriedLong  bool           // a message that no short one could hold has got through
	carriedShort bool           // the card has taken a read under PACE in the short form
	wentShort    report.Message // why the session has limited itself to short commands, if it has
}

// Open identifies the card: its ICCSN, generation and buffers. It changes
// nothing, and refuses a card before G2, which only [Inspect] takes. A card in a
// contactless reader needs [Options.CAN].
func Open(t apdu.Transport) (*Session, error) { return Options{}.Open(t) }

// Open is [Open] with these options.
func (o Options) Open(t apdu.Transport) (*Session, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	s := o.newSession(t)
	if err := s.findICCSN(); err != nil {
		return nil, err
	}
	if err := s.readProperties(); err != nil {
		return nil, err
	}
	if s.card.Generation == 0 { // perhaps G0, whose MF has another name
		if err := s.selectMF(); err != nil {
			return nil, err
		}
	}
	return s, s.refuseOld()
}

func (o Options) newSession(t apdu.Transport) *Session {
	return &Session{transport: t, options: o, folder: layout.MF, buffers: o.limit(shortBuffers), card: layout.Card{Files: map[layout.Name]layout.File{}}}
}

// ICCSN returns the number that the card reports.
func (s *Session) ICCSN() iccsn.ICCSN { return s.number }

// Generation returns the card's generation, which is zero if it is not known.
func (s *Session) Generation() layout.Generation { return s.card.Generation }

func (s *Session) selectMF() error {
	_, err := s.selectFolder(layout.MF)
	if errors.As(err, new(apdu.Status)) {
		return s.identifyOtherCard(err)
	}
	return err
}

// findICCSN reads EF.GDO, wherever the card stands. A card starts in its MF, where no
// other file looks like EF.GDO or EF.CardAccess. So the SELECT is needed only if
// some program has left it elsewhere.
func (s *Session) findICCSN() error {
	var offer []byte
	err := s.readICCSN()
	if errors.Is(err, ErrContactless) {
		var lost error
		if offer, lost = s.readCardAccess(); lost != nil {
			return lost
		}
	}
	if err != nil && !Lost(err) && !pace.Offered(offer) {
		offer = nil
		if err = s.selectMF(); err == nil {
			err = s.readICCSN()
		}
	}
	if !errors.Is(err, ErrContactless) {
		return err
	}
	if err := s.openContactless(offer); err != nil {
		return err
	}
	return s.readICCSN()
}

func (s *Session) readICCSN() error {
	data, err := s.readBinary(s.row(layout.GDO))
	if errors.Is(err, apdu.SecurityStatusNotSatisfied) && !s.Contactless() {
		return ErrContactless
	}
	if err != nil {
		return err
	}
	s.card.Files[layout.GDO] = layout.File{Data: data}
	s.number, err = layout.ParseGDO(data)
	return err
}

// readProperties reads the buffers and the generation. The MF must be selected.
func (s *Session) readProperties() error {
	names := []layout.Name{layout.ATR, layout.Version2}
	if layout.DetectGeneration(s.card.Files).Old() { // EF.Version has been read, and there is no other
		names = names[:1]
	}
	if err := s.load(names...); err != nil {
		return err
	}
	if buffers, err := layout.ParseATR(s.card.Files[layout.ATR].Data); err == nil {
		s.buffers = s.options.limit(buffers)
	}
	if _, ok := s.card.Files[layout.Version2]; !ok {
		if err := s.ReadVersion(); err != nil {
			return err
		}
	}
	s.card.Generation = layout.DetectGeneration(s.card.Files)
	return nil
}

// row returns a file's place and size. Those of the newest generation serve
// where the card's own is not known, or lacks the file.
func (s *Session) row(name layout.Name) layout.EF {
	row, ok := layout.Lookup(s.card.Generation, name)
	if !ok {
		row, _ = layout.Lookup(layout.G21, name)
	}
	return row
}

// selectFolder selects a folder, and reports whether it is locked.
func (s *Session) selectFolder(f layout.Folder) (locked bool, err error) {
	r, err := s.exchange(apdu.Select(f.AID()))
	switch {
	case err != nil:
		return false, report.Errorf("select %v: %w", f, err)
	case r.Status != apdu.OK && r.Status != apdu.FileDeactivated:
		return false, report.Errorf("select %v: %w", f, r.Status)
	}
	s.folder = f
	locked = r.Status == apdu.FileDeactivated
	if f == layout.DFHCA {
		s.card.Locked, s.hcaKnown = locked, true
	}
	return locked, nil
}

// lostError is a failure of the transport or the channel, after which no
// further command makes sense. The card's refusals are not of this kind.
type lostError struct{ report.Message }

// reworded is an error in other words than those of its cause, which [errors.As] still reaches.
type reworded struct {
	report.Message
	cause error
}

func (e reworded) Unwrap() error { return e.cause }

// Lost reports whether a session has ended with err, since its card or its channel is gone.
func Lost(err error) bool { return errors.As(err, new(lostError)) }

// exchange sends a command, through the channel if one is open. Once a card is
// known to be contactless, none goes in the clear: PACE runs again if need be.
func (s *Session) exchange(c apdu.Command) (apdu.Response, error) {
	if c.Ne > 0 && s.options.short() {
		s.leaveTrustedChannel() // its secured form would have extended length
	}
	if s.channel == nil && s.Contactless() {
		if err := s.openPACE(); err != nil {
			return apdu.Response{}, lostError{report.Msg("%w", err)}
		}
	}
	t, size := s.transport, len(c.Bytes())
	if s.channel != nil {
		t, size = s.channel, sm.CommandSize(len(c.Data))
	}
	if limit := s.options.MaxAPDU; limit != 0 && size > limit {
		return apdu.Response{}, report.Errorf("the command has %d bytes and cannot be split, and the reader carries %d", size, limit)
	}
	extended := s.isExtended(c)
	r, err := apdu.Exchange(t, c)
	switch {
	case err != nil && extended:
		err = s.blame(err)
	case errors.As(err, new(apdu.Status)) && s.paced && c.Ne > 0 && !s.carriedShort:
		err = errShortForm(err)
	}
	if err != nil {
		return r, lostError{report.Msg("%w", err)}
	}
	s.carriedShort = s.carriedShort || s.paced && c.Ne > 0 && !extended
	s.carriedLong = s.carriedLong || len(r.Data) > apdu.WildcardShort || len(c.Data) > shortData && r.Status != apdu.WrongLength
	return r, nil
}

// ask sends a command that must succeed, and returns the data of its response.
func (s *Session) ask(c apdu.Command) ([]byte, error) {
	r, err := s.exchange(c)
	if err == nil && r.Status != apdu.OK {
		err = r.Status
	}
	return r.Data, err
}

// change sends a command that changes the card. 63Cx is a success that took
// the card more than one try. A channel that a read has ended is opened again.
// If the command fails on its way, the card may have run it.
func (s *Session) change(c apdu.Command) error {
	if err := s.resumeTrustedChannel(); err != nil {
		return err
	}
	r, err := s.exchange(c)
	if errors.As(err, new(lengthFault)) {
		return reworded{s.adviseShort(report.Of(err)), err}
	}
	if _, retried := r.Status.Counter(); err != nil || retried || r.Status == apdu.OK {
		return err
	}
	return r.Status
}
