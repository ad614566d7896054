package virtual

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"slices"
	"sync"

	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

// Blank is a chip that is yet to be personalised, and a [Card] from then on.
// Its four commands are invented, and those of no manufacturer:
//
//	80 50 00 00          ERASE   forget all objects
//	80 52 00 00 Lc name  CREATE  start an object anew
//	80 54 offset Lc data LOAD    append to it
//	80 56 00 00          FINISH  become a card, for good
//
// An object is a transparent file, an AES key or a private key in PKCS#8, each
// under gematik's name; PIN or PUK as a format-2 block; or the trust anchor
// PuK.RCA.CS.E256 as name, flags, last day and point. Until FINISH, READ BINARY
// gives EF.GDO once that is loaded, and the chip knows no other command.
type Blank struct {
	mu sync.Mutex
	blankState
	path    string // of the state file, if there is one
	unsaved bool
	current string // the object that LOAD appends to
	card    *Card  // nil until FINISH
}

// blankState is the JSON of a blank's state file.
type blankState struct {
	Format     int                 `json:"format"`
	Generation layout.Generation   `json:"generation"`
	Plain      bool                `json:"no_access_rules,omitempty"`
	Objects    map[string]hexBytes `json:"blank"`
}

// hexBytes is [layout.Hex] under the type that the released field Blank.Objects has.
type hexBytes []byte

func (h hexBytes) MarshalText() ([]byte, error) { return layout.Hex(h).MarshalText() }

func (h *hexBytes) UnmarshalText(text []byte) error { return (*layout.Hex)(h).UnmarshalText(text) }

// NewBlank returns a chip that becomes a card of a generation. With plain, that
// card is as after [Card.RemoveAccessRules].
func NewBlank(g layout.Generation, plain bool) *Blank {
	return &Blank{blankState: blankState{firstFormat, g, plain, map[string]hexBytes{}}}
}

// LoadBlank is [Load] for what [Blank.Persist] saved, before or after FINISH.
func LoadBlank(path string) (*Blank, error) {
	card, err := Load(path)
	if err == nil {
		return &Blank{card: card}, nil
	} else if !errors.Is(err, errBlank) {
		return nil, err
	}
	b := new(Blank)
	text, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(text, &b.blankState)
	}
	return b, err
}

// Persist is [Card.Persist] for a blank, and for the card that it becomes.
func (b *Blank) Persist(path string) error {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.path = path
	return b.save()
}

func (b *Blank) save() (err error) {
	if b.card != nil {
		err = b.card.Persist(b.path)
	} else {
		err = saveJSON(b.path, b.blankState)
	}
	b.unsaved = err != nil
	return err
}

// Card returns the card that the blank has become, or nil.
func (b *Blank) Card() *Card {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.card
}

// ATR is that of the card.
func (b *Blank) ATR() []byte {
	if card := b.Card(); card != nil {
		return card.ATR()
	}
	return layout.AnswerToReset(b.Generation)
}

// Reset keeps what has been loaded.
func (b *Blank) Reset() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.current = ""; b.card != nil {
		b.card.Reset()
	}
}

var blankCommands = commands[*Blank]{
	{apdu.ClaProprietary, 0x50}: {bare, (*Blank).erase},
	{apdu.ClaProprietary, 0x52}: {withData, (*Blank).create},
	{apdu.ClaProprietary, 0x54}: {withData, (*Blank).load},
	{apdu.ClaProprietary, 0x56}: {bare, (*Blank).finish},
	{0, apdu.InsReadBinary}:     {withLe, (*Blank).readGDO},
}

// Transmit is as [Card.Transmit].
func (b *Blank) Transmit(command []byte) ([]byte, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.card != nil && !b.unsaved {
		return b.card.Transmit(command)
	}
	r := status(apdu.WrongLength)
	if cmd, err := sm.ParseCommand(command); err == nil {
		r = blankCommands.run(b, cmd)
	}
	if b.path == "" {
		b.unsaved = false
	} else if b.unsaved {
		if err := b.save(); err != nil {
			return nil, err
		}
	}
	return r.Bytes(), nil
}

func (b *Blank) readGDO(cmd sm.Command) reply {
	row, _ := layout.Lookup(b.Generation, layout.GDO)
	data := b.Objects[string(layout.GDO)]
	if sfi, offset := cmd.Position(); sfi != row.SFI || offset != 0 || len(data) == 0 {
		return status(apdu.FileNotFound)
	}
	return new(access).give(cmd, data)
}

func (b *Blank) erase(sm.Command) reply {
	b.Objects, b.current, b.unsaved = map[string]hexBytes{}, "", true
	return status(apdu.OK)
}

func (b *Blank) create(cmd sm.Command) reply {
	name := string(cmd.Data)
	if b.current = ""; b.newParts().slot(name) == nil {
		return status(apdu.FileNotFound)
	}
	b.Objects[name], b.current, b.unsaved = nil, name, true
	return status(apdu.OK)
}

func (b *Blank) load(cmd sm.Command) reply {
	switch offset := int(cmd.P1)<<8 | int(cmd.P2); {
	case b.current == "":
		return status(apdu.NoCurrentEF)
	case offset != len(b.Objects[b.current]):
		return status(apdu.OffsetTooBig)
	}
	b.Objects[b.current], b.unsaved = append(b.Objects[b.current], cmd.Data...), true
	return status(apdu.OK)
}

// finish answers 6A80 if an object is malformed, and 6985 if together they make no card.
func (b *Blank) finish(sm.Command) reply {
	p := b.newParts()
	for name, data := range b.Objects {
		if put := p.slot(name); put == nil || put(data) != nil {
			return status(apdu.WrongData)
		}
	}
	card, err := New(p.content, p.secrets)
	if err != nil {
		return status(apdu.ConditionsNotSatisfied)
	}
	card.plain = b.Plain
	b.card, b.unsaved = card, true
	return status(apdu.OK)
}

// parts are what a card is made of.
type parts struct {
	content layout.Card
	secrets layout.Secrets
}

func (b *Blank) newParts() *parts {
	return &parts{
		layout.Card{Generation: b.Generation, Files: map[layout.Name]layout.File{}},
		layout.Secrets{PrivateKeys: map[layout.Name][]byte{}},
	}
}

// slot returns the function that takes an object's bytes, or nil for an unknown name.
func (p *parts) slot(name string) func([]byte) error {
	if ef, ok := layout.Lookup(p.content.Generation, layout.Name(name)); ok && ef.Structure == layout.Transparent {
		return func(data []byte) error {
			p.content.Files[ef.Name] = layout.File{Data: data}
			return CheckFile(ef, p.content.Files[ef.Name])
		}
	}
	if key, err := kdf.ParseName(name); err == nil {
		return func(data []byte) error { return p.secrets.Keys.Set(key, data) }
	}
	keys := layout.PrivateKeys(p.content.Generation)
	if i := slices.IndexFunc(keys, func(k layout.PrivateKey) bool { return k.Name == name }); i >= 0 {
		return func(data []byte) error {
			p.secrets.PrivateKeys[keys[i].Certificate] = data
			return nil
		}
	}
	switch name {
	case "PIN":
		return digitsInto(&p.secrets.PIN)
	case "PUK":
		return digitsInto(&p.secrets.PUK)
	case "SK.CAN":
		return digitsInto(&p.secrets.CAN)
	case "PuK.RCA.CS.E256":
		return p.setAnchor
	}
	return nil
}

func digitsInto(digits *string) func([]byte) error {
	return func(block []byte) error {
		*digits = digitsOf(block)
		if *digits == "" {
			return apdu.ErrPINFormat
		}
		return nil
	}
}

func (p *parts) setAnchor(data []byte) (err error) {
	const dateSize = 6
	if len(data) < issuerNameSize+flagsSize+dateSize {
		return report.Errorf("%d bytes are not a trust anchor", len(data))
	}
	fields := bytes.NewBuffer(data)
	a := &layout.TrustAnchor{Name: [issuerNameSize]byte(fields.Next(issuerNameSize)), Flags: flagList(fields.Next(flagsSize))}
	a.Expires, err = cvc.ParseDate(fields.Next(dateSize))
	a.Point, p.secrets.TrustAnchor = fields.Bytes(), a
	return err
}
