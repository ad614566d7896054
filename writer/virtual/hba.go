package virtual

import (
	"bytes"
	"crypto"
	"slices"
	"sync"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

const (
	hbaAID     = "\xD2\x76\x00\x01\x46\x01" // of the MF
	smcbAID    = "\xD2\x76\x00\x01\x46\x06"
	hbaRoleKey = 0x06
	tagCVC     = 0x7F21
)

// HBAContent is what [NewHBA] puts on the card.
type HBAContent struct {
	// CA and Role are whole CV certificates. The card's ICCSN is that in Role.
	CA, Role []byte
	// Key is the private key of Role, as PKCS#8 in DER.
	Key []byte
	// PIN is the value of PIN.CH.
	PIN string
	// TransportPIN says that the PIN must be changed before it can be verified.
	TransportPIN bool
	// SMCB gives the card of an institution, whose MF has another application identifier.
	SMCB bool
}

// HBA is the MF of a health professional's card, as far as proving a role needs
// it: EF.ATR, EF.GDO, the two CV certificates, PIN.CH and the role's key. It is
// a [Chip], keeps no state file, and is safe for concurrent use.
type HBA struct {
	mu    sync.Mutex
	aid   string
	iccsn iccsn.ICCSN
	files []hbaFile
	key   crypto.Signer
	pin   secret

	// What a reset clears.
	file                *hbaFile
	verified, keyChosen bool
}

type hbaFile struct {
	layout.EF
	data []byte
}

// NewHBA returns a card with three tries for its PIN.
func NewHBA(content HBAContent) (*HBA, error) {
	var role certificate
	whole, ok := fields(content.Role, tagCVC)
	if ok {
		role, ok = parseCertificate(whole[0].Value)
	}
	if !ok || len(role.name) != holderNameSize {
		return nil, report.Errorf("an HBA needs the CV certificate of a role")
	}
	if content.PIN == "" {
		return nil, report.Errorf("an HBA needs a PIN")
	}
	pin, err := newSecret(content.PIN)
	if err != nil {
		return nil, err
	}
	if content.TransportPIN {
		pin.Transport = layout.TransportPIN
	}
	key, err := parseKey(content.Key, false)
	if err != nil {
		return nil, report.Errorf("the key of the HBA's role: %w", err)
	}
	h := &HBA{aid: hbaAID, iccsn: iccsn.ICCSN([]byte(role.name[2:])), key: key, pin: pin}
	if content.SMCB {
		h.aid = smcbAID
	}
	for name, data := range map[layout.Name][]byte{
		layout.ATR: layout.DefaultBuffers(layout.G21).Bytes(), layout.GDO: layout.BuildGDO(h.iccsn),
		layout.CVCA: content.CA, layout.CVCard: content.Role,
	} {
		ef, _ := layout.Lookup(layout.G21, name) // an HBA has them in the same places
		h.files = append(h.files, hbaFile{ef, bytes.Clone(data)})
	}
	return h, nil
}

var hbaCommands = commands[*HBA]{
	{0, apdu.InsSelect}:                   {bare | withLe | withData | withBoth, (*HBA).selectFile},
	{0, apdu.InsReadBinary}:               {withLe, (*HBA).readBinary},
	{0, apdu.InsVerify}:                   {withData, (*HBA).runPIN},
	{0, insChangePIN}:                     {withData, (*HBA).runPIN},
	{apdu.ClaProprietary, apdu.InsVerify}: {bare, (*HBA).runPIN},
	{0, apdu.InsManageSecurity}:           {withData, (*HBA).chooseKey},
	{0, insInternalAuthenticate}:          {withBoth, (*HBA).internalAuthenticate},
}

// Transmit runs a command and returns the response. It never fails.
func (h *HBA) Transmit(command []byte) ([]byte, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	cmd, err := sm.ParseCommand(command)
	if err != nil {
		return status(apdu.WrongLength).Bytes(), nil
	}
	return hbaCommands.run(h, cmd).Bytes(), nil
}

// Reset forgets what was selected and verified. The retry counter stays.
func (h *HBA) Reset() {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.file, h.verified, h.keyChosen = nil, false, false
}

// ICCSN returns the card's number.
func (h *HBA) ICCSN() iccsn.ICCSN { return h.iccsn }

// ATR returns the cold answer to reset of gematik's HBA.
func (*HBA) ATR() []byte { return layout.AnswerToReset(layout.G21) }

func (h *HBA) selectFile(cmd sm.Command) reply {
	switch {
	case cmd.P2 != answerFCP && cmd.P2 != answerNothing || cmd.P1 < byFolderID || cmd.P1 > byAID:
		return status(apdu.WrongParameters)
	case cmd.P1 == byAID && (len(cmd.Data) == 0 || string(cmd.Data) == h.aid):
		h.file = nil
	case cmd.P1 != byFileID || !h.selectEF(func(f hbaFile) bool { return bytes.Equal(word(int(f.FID)), cmd.Data) }):
		return status(apdu.FileNotFound)
	}
	if cmd.P2 == answerNothing {
		return status(apdu.OK)
	}
	fcp := folderFCP([]byte(h.aid), true, activated)
	if h.file != nil {
		fcp = fileFCP(h.file.EF, layout.File{Data: h.file.data})
	}
	return success(fcp[:min(len(fcp), cmd.Ne)])
}

func (h *HBA) selectEF(matches func(hbaFile) bool) bool {
	i := slices.IndexFunc(h.files, matches)
	if i >= 0 {
		h.file = &h.files[i]
	}
	return i >= 0
}

func (h *HBA) readBinary(cmd sm.Command) reply {
	switch sfi, offset := cmd.Position(); {
	case sfi != 0 && !h.selectEF(func(f hbaFile) bool { return f.SFI == sfi }):
		return status(apdu.FileNotFound)
	case h.file == nil:
		return status(apdu.NoCurrentEF)
	case offset >= len(h.file.data):
		return status(apdu.OffsetTooBig)
	default:
		return new(access).give(cmd, h.file.data[offset:])
	}
}

// runPIN is GET PIN STATUS, VERIFY and CHANGE REFERENCE DATA.
func (h *HBA) runPIN(cmd sm.Command) reply {
	failed := h.pin.Failed
	var result apdu.Status
	switch {
	case cmd.P1 != 0:
		result = apdu.WrongParameters
	case layout.PIN(cmd.P2) != layout.PINCH:
		result = apdu.KeyNotFound
	case cmd.CLA == apdu.ClaProprietary:
		result = h.pin.status(true, h.verified)
	case cmd.INS == insChangePIN:
		result = h.pin.change(cmd.Data, true)
	default:
		result = h.pin.verify(cmd.Data)
		h.verified = h.verified || result == apdu.OK
	}
	if h.pin.Failed > failed {
		h.verified = false
	}
	return status(result)
}

func (h *HBA) chooseKey(cmd sm.Command) reply {
	switch ch, refusal := parseChoice(cmd); {
	case refusal != apdu.OK:
		return status(refusal)
	case !bytes.Equal(ch.key, []byte{hbaRoleKey}):
		return status(apdu.KeyNotFound)
	case offer{ch.purpose, ch.algorithm} != elcRoleAuthentication:
		return status(apdu.UnsupportedFunction)
	}
	h.keyChosen = true
	return status(apdu.OK)
}

func (h *HBA) internalAuthenticate(cmd sm.Command) reply {
	switch {
	case cmd.P1 != 0 || cmd.P2 != 0:
		return status(apdu.WrongParameters)
	case !cmd.Wildcard():
		return status(apdu.WrongLength)
	case !h.keyChosen:
		return status(apdu.ConditionsNotSatisfied)
	case !h.verified:
		return status(apdu.SecurityStatusNotSatisfied)
	}
	return proveRole(h.key, h.iccsn, cmd.Data)
}
