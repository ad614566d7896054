package virtual

import (
	"encoding/json"
	"os"
	"reflect"
	"slices"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
)

// The versions of the state file's format. A state has the first that can hold it.
const (
	firstFormat  = 1
	secondFormat = 2
)

// state is the JSON of a state file.
type state struct {
	Format      int                          `json:"format"`
	Generation  layout.Generation            `json:"generation"`
	Locked      bool                         `json:"hca_locked"`
	NoHCA       bool                         `json:"hca_absent,omitempty"`
	Plain       bool                         `json:"no_access_rules,omitempty"`
	PIN         string                       `json:"pin"`
	PINTries    int                          `json:"pin_tries"`
	PUK         string                       `json:"puk"`
	CAN         string                       `json:"can,omitempty"`
	Keys        map[string]layout.Hex        `json:"keys"`
	PINsOn      []string                     `json:"pins_switched_on,omitempty"`
	PrivateKeys map[layout.Name]layout.Hex   `json:"private_keys,omitempty"`
	TrustAnchor *anchorState                 `json:"trust_anchor,omitempty"`
	PointInTime day                          `json:"point_in_time,omitzero"`
	Files       map[layout.Name]layout.Hex   `json:"files"`
	Records     map[layout.Name][]layout.Hex `json:"records"`
	sinceSecondFormat
}

// sinceSecondFormat is what a reader of the first format would pass over, and so serve another card.
type sinceSecondFormat struct {
	unusualPIN
	// PUKUses are those that are left.
	PUKUses        *int                  `json:"puk_uses,omitempty"`
	PINsOff        []string              `json:"pins_switched_off,omitempty"`
	Representative *representativeState  `json:"representative,omitempty"`
	Hidden         []string              `json:"hidden_folders,omitempty"`
	Inactive       map[layout.Name][]int `json:"deactivated_records,omitempty"`
}

type anchorState struct {
	Name    layout.Hex `json:"name"`
	Point   layout.Hex `json:"point"`
	Flags   layout.Hex `json:"flags"`
	Expires day        `json:"expires"`
}

type day time.Time

func (d day) MarshalText() ([]byte, error) { return time.Time(d).AppendFormat(nil, time.DateOnly), nil }

func (d *day) UnmarshalText(text []byte) error {
	t, err := time.Parse(time.DateOnly, string(text))
	*d = day(t)
	return err
}

// Persist saves the card to a file now, and from now on after every change,
// before the card answers. The file is replaced as a whole, and only its owner
// may read it, since it holds the keys and the PIN.
func (c *Card) Persist(path string) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if err := c.save(path); err != nil {
		return err
	}
	c.path = path
	return nil
}

func (c *Card) save(path string) error {
	err := saveJSON(path, c.state())
	c.unsaved = c.unsaved && err != nil
	return err
}

func saveJSON[S state | blankState](path string, s S) error {
	text, err := json.MarshalIndent(s, "", "  ")
	if err == nil {
		err = durable.WriteFile(path, append(text, '\n'), durable.Secret)
	}
	if err != nil {
		return report.Errorf("saving the virtual card to %s: %w", path, err)
	}
	return nil
}

func (c *Card) state() state {
	s := state{
		Format: firstFormat, Generation: c.content.Generation, Locked: c.content.Locked, NoHCA: c.noHCA, Plain: c.plain,
		CAN: c.secrets.CAN, PrivateKeys: map[layout.Name]layout.Hex{}, PointInTime: day(c.secrets.PointInTime),
		Keys: map[string]layout.Hex{}, Files: map[layout.Name]layout.Hex{}, Records: map[layout.Name][]layout.Hex{},
	}
	for _, name := range kdf.Names() {
		if key := c.secrets.Keys.Get(name); key != nil {
			s.Keys[name.String()] = key
		}
	}
	s.putPasswords(c.secrets)
	for _, folder := range c.content.Hidden {
		s.Hidden = append(s.Hidden, folder.String())
	}
	for name, key := range c.secrets.PrivateKeys {
		s.PrivateKeys[name] = key
	}
	if a := c.secrets.TrustAnchor; a != nil {
		s.TrustAnchor = &anchorState{a.Name[:], a.Point, cvc.EncodeFlags(a.Flags), day(a.Expires)}
	}
	inactive := map[layout.Name][]int{}
	for name, file := range c.content.Files {
		if len(file.Records) == 0 {
			s.Files[name] = file.Data
		}
		for _, record := range file.Records {
			s.Records[name] = append(s.Records[name], record)
		}
		if len(file.Inactive) > 0 {
			inactive[name] = file.Inactive
		}
	}
	if len(inactive) > 0 {
		s.Inactive = inactive
	}
	if !reflect.ValueOf(s.sinceSecondFormat).IsZero() {
		s.Format = secondFormat
	}
	return s
}

var errBlank = report.Errorf("keeps a blank card, which has not been personalised yet")

// Load returns the card that [Card.Persist] saved, as after a reset. It does not
// save its changes until Persist is called on it. The error for a missing file
// wraps [os.ErrNotExist].
func Load(path string) (*Card, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var s struct {
		state
		Blank map[string]layout.Hex `json:"blank"`
	}
	err = json.Unmarshal(text, &s)
	if err := report.CheckFormat(path, s.Format, secondFormat); err != nil {
		return nil, err
	}
	if err == nil && s.Blank != nil {
		return nil, report.Errorf("%s %w", path, errBlank)
	}
	var card *Card
	if err == nil {
		card, err = s.card()
	}
	if err != nil {
		return nil, report.Errorf("%s is damaged, or not the state of a virtual card: %w", path, err)
	}
	return card, nil
}

func (s state) card() (*Card, error) {
	if s.Format < 1 {
		return nil, report.Errorf("it states no format version")
	}
	secrets, err := s.secrets()
	if err != nil {
		return nil, err
	}
	content, err := s.content()
	if err != nil {
		return nil, err
	}
	upgrade(content)
	card, err := New(content, secrets)
	if err != nil {
		return nil, err
	}
	card.noHCA, card.plain = s.NoHCA, s.Plain
	return card, nil
}

func (s state) secrets() (layout.Secrets, error) {
	secrets, err := s.passwords()
	if err != nil {
		return secrets, err
	}
	secrets.CAN, secrets.PrivateKeys, secrets.PointInTime = s.CAN, map[layout.Name][]byte{}, time.Time(s.PointInTime)
	for text, key := range s.Keys {
		name, err := kdf.ParseName(text)
		if err != nil {
			return secrets, err
		}
		if err := secrets.Keys.Set(name, key); err != nil {
			return secrets, err
		}
	}
	for name, key := range s.PrivateKeys {
		secrets.PrivateKeys[name] = key
	}
	if a := s.TrustAnchor; a != nil {
		if len(a.Name) != issuerNameSize || len(a.Flags) != flagsSize {
			return secrets, report.Errorf("trust_anchor needs a name of %d bytes and flags of %d", issuerNameSize, flagsSize)
		}
		secrets.TrustAnchor = &layout.TrustAnchor{
			Name: [issuerNameSize]byte(a.Name), Point: a.Point, Flags: flagList(a.Flags), Expires: time.Time(a.Expires),
		}
	}
	return secrets, nil
}

func (s state) content() (layout.Card, error) {
	files := map[layout.Name]layout.File{}
	for name, data := range s.Files {
		files[name] = layout.File{Data: data}
	}
	for name, records := range s.Records {
		file := files[name]
		for _, record := range records {
			file.Records = append(file.Records, record)
		}
		files[name] = file
	}
	for name, numbers := range s.Inactive {
		file := files[name]
		file.Inactive = numbers
		files[name] = file
	}
	content := layout.Card{Generation: s.Generation, Locked: s.Locked, Files: files}
	all := layout.Folders(s.Generation)
	for _, name := range s.Hidden {
		i := slices.IndexFunc(all, func(f layout.Folder) bool { return f.Hideable() && f.String() == name })
		if i < 0 {
			return content, report.Errorf("%q is not a folder that can be hidden", name)
		}
		content.Hidden = append(content.Hidden, all[i])
	}
	return content, nil
}
